using Rig.Controller;

namespace Rig.Tests.Controller;

public sealed class StartupProfileTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_startup_profile_that_is_cut_short_or_has_one_wrong_byte_is_not_used()
    {
        var profile = new byte[200];
        new Random(1).NextBytes(profile);
        var kept = StartupProfile.WithChecksum(profile);

        Assert.Equal(profile, StartupProfile.Verified(kept));
        for (var at = 0; at < kept.Length; at++)
        {
            Assert.Empty(StartupProfile.Verified(kept[..at]));
            Assert.Empty(StartupProfile.Verified([.. kept[..at], (byte)~kept[at], .. kept[(at + 1)..]]));
        }
    }

    [Fact]
    public void A_command_says_the_same_with_no_startup_profile_a_sound_one_a_damaged_one_or_nowhere_to_keep_one()
    {
        Needs.Linux();
        var kept = _scratch.PathOf("data/rig/startup/list");
        var temporary = Directory.CreateDirectory(_scratch.PathOf("temporary")).FullName;

        var first = List("data");
        Assert.Equal(0, first.ExitCode);
        Assert.True(File.Exists(kept));
        Assert.Equal(first, List("data"));

        File.WriteAllText(kept, "damaged");
        Assert.Equal(first, List("data"));
        Assert.NotEqual("damaged", File.ReadAllText(kept));

        _scratch.Write("not-a-folder", "");
        Assert.Equal(first, List("not-a-folder"));
        Assert.Empty(Directory.GetFiles(temporary, "*.tmp"));

        CliResult List(string userData)
        {
            Dictionary<string, string> environment =
                new() { ["XDG_DATA_HOME"] = _scratch.PathOf(userData), ["TMPDIR"] = temporary };
            using var rig = new RigProcess(environment, "list");
            return rig.WaitForExit();
        }
    }
}
