using System.Text;
using Rig.Data.Files;
using Rig.Tests.Data.Importing;

namespace Rig.Tests.Data.Files;

public sealed class TextFileTests : ImportTestBase
{
    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void Every_encoding_and_line_end_gives_the_same_text(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        var path = WriteBytes(
            "p.yaml", [.. encoding.GetPreamble(), .. encoding.GetBytes("name:\u00A0±30° café\r\nb: 1\rc: 2\n\nd: 3")]);
        Assert.Equal("name: ±30° café\nb: 1\nc: 2\n\nd: 3", TextFile.Read(path, 1000));
    }

    [Fact]
    public void A_typeset_minus_is_read_before_a_value_and_kept_in_prose() =>
        Assert.Equal(
            "{roll: -90, label: tilt \u221290}",
            TextFile.Read(Scratch.Write("p.yaml", "{roll: \u221290, label: tilt \u221290}"), 1000));

    [Fact]
    public void An_unknown_code_page_is_refused_unless_it_is_only_in_comments()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        AssertRefused(
            "line 2: the text is in a Windows code page",
            () => TextFile.Read(WriteBytes("p.yaml", cyrillic.GetBytes("a: 1\nname: наклон\n")), 1000));
        Assert.EndsWith("\na: 1\n", TextFile.Read(WriteBytes("p.yaml", cyrillic.GetBytes("# наклон\na: 1\n")), 1000));
    }

    [Fact]
    public void A_line_end_that_straddles_the_buffer_counts_once()
    {
        var line = new string('a', (1 << 16) - 1);
        Assert.Equal($"{line}\nb", TextFile.Read(Scratch.Write("p.yaml", $"{line}\r\nb"), 1 << 20));
    }

    [Theory]
    [InlineData("PK\u0003\u0004....", "a workbook")]
    [InlineData("MATLAB 5.0 MAT-file", "a MATLAB file")]
    [InlineData("\u0001\u0002\u0003\u0004\u0005", "binary data")]
    [InlineData("a: 1\nb: \u0001", "line 2: there is a control character")]
    [InlineData("a: 1234567890123456789012345678901234567890", "larger than the limit")]
    public void What_is_not_usable_text_is_named(string content, string fault) =>
        AssertRefused(fault, () => TextFile.Read(Scratch.Write("p.yaml", content), 30));

    [Fact]
    public void Folders_and_missing_files_are_named()
    {
        AssertRefused("is a folder", () => TextFile.Read(Scratch.Root, 30));
        AssertRefused("no such file", () => TextFile.Read(Scratch.PathOf("a/b"), 30));
        AssertRefused("file name is empty", () => TextFile.Read("", 30));
    }

    [Fact]
    public void A_device_is_refused_even_behind_a_link()
    {
        Needs.Linux();
        AssertRefused(
            "is a device",
            () => TextFile.Read(File.CreateSymbolicLink(Scratch.PathOf("link"), "/dev/null").FullName, 30));
    }
}
