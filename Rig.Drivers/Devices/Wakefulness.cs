using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Rig.Drivers.Devices;

/// <summary>
/// While it lives, the computer does not go to sleep by itself, which reading ports and writing files do not prevent.
/// The request ends with the process, however that dies.
/// </summary>
internal sealed partial class Wakefulness : IDisposable
{
    /// <summary>Continuous, system and display. Many laptops go to sleep as soon as their display does.</summary>
    private const uint StayAwake = 0x80000000 | 0x1 | 0x2;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Func<bool> _isKept;
    private readonly Action _release;

    private Wakefulness(Func<bool> isKept, Action release) => (_isKept, _release) = (isKept, release);

    /// <summary>Just after the request, this waits for the answer.</summary>
    public bool IsKept => _isKept();

    public string Description => IsKept ? "is kept awake" : "cannot be kept awake by Rig, so switch its sleep off";

    public static Wakefulness Ask() =>
        OperatingSystem.IsWindows() ? AskWindows()
        : OperatingSystem.IsMacOS() ? AskThrough("caffeinate", "-d", "-i")
        : AskThrough("systemd-inhibit", "--what=sleep:idle", "--who=Rig", "--why=A rig's devices are open");

    public void Dispose() => _release();

    /// <summary>Windows keeps the request for as long as the thread that made it lives.</summary>
    private static Wakefulness AskWindows()
    {
        var (granted, released) = (new TaskCompletionSource<bool>(), new TaskCompletionSource());
        var thread = new Thread(() =>
        {
            granted.SetResult(SetThreadExecutionState(StayAwake) != 0);
            released.Task.Wait();
        });
        (thread.Name, thread.IsBackground) = ("awake", true);
        thread.Start();
        return new Wakefulness(() => granted.Task.Result, () => released.TrySetResult());
    }

    /// <summary>The program keeps its request while <c>cat</c> runs, and that ends when its input is closed.</summary>
    private static Wakefulness AskThrough(string program, params string[] flags)
    {
        try
        {
            var helper = Process.Start(new ProcessStartInfo(program, [.. flags, "cat"])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;

            // A refusal breaks the pipe. Closing its writer would then throw, but closing the pipe itself does not.
            var (input, output) = (helper.StandardInput.BaseStream, helper.StandardOutput.BaseStream);
            var echo = Task.Factory.StartNew(() => Echoes(input, output), TaskCreationOptions.LongRunning);
            var isGranted = new Lazy<bool>(() => echo.Wait(Patience) && echo.Result);
            return new Wakefulness(() => isGranted.Value && !helper.HasExited, () =>
            {
                input.Dispose();
                helper.Dispose();
            });
        }
        catch (Win32Exception)
        {
            return new Wakefulness(() => false, () => { });
        }
    }

    /// <summary>Only a granted request starts <c>cat</c>, which then gives back the byte that it is sent.</summary>
    private static bool Echoes(Stream input, Stream output)
    {
        try
        {
            input.WriteByte(0);
            input.Flush();
            return output.ReadByte() == 0;
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            return false;
        }
    }

    [LibraryImport("kernel32")]
    private static partial uint SetThreadExecutionState(uint flags);
}
