using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Rig.Drivers.Serial;

/// <summary>
/// A <c>flock</c> on the device itself. It therefore holds under any of the port's names, is the lock that pyserial
/// and picocom respect, and ends with the process however that dies.
/// </summary>
internal sealed partial class PortLock(SafeFileHandle device, bool isPty) : IDisposable
{
    private const int ExclusiveWithoutWaiting = 2 | 4;
    private const int Unlock = 8;
    private const nuint LinuxClearExclusive = 0x540D;
    private const nuint LinuxGetExclusive = 0x80045440;

    // O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC
    private static int OpenFlags =>
        OperatingSystem.IsLinux() ? 0x2 | 0x100 | 0x800 | 0x80000 : 0x2 | 0x20000 | 0x4 | 0x1000000;

    /// <summary>Null on Windows, which lets only one program open a port.</summary>
    public static PortLock? Take(string port)
    {
        if (OperatingSystem.IsWindows())
        {
            return null;
        }

        var descriptor = Open(port, OpenFlags);
        if (descriptor < 0)
        {
            throw PortErrors.Explain(port, Marshal.GetLastPInvokeError());
        }

        var device = new SafeFileHandle(descriptor, ownsHandle: true);
        var refusal = IsTerminal(device) == 0 ? PortErrors.NotSerial(port)
            : Flock(device, ExclusiveWithoutWaiting) != 0 || IsClaimed(device) ? PortErrors.Busy(port)
            : null;
        if (refusal is not null)
        {
            device.Dispose();
            throw refusal;
        }

        return new PortLock(device, SerialPorts.Resolve(port).StartsWith("/dev/pts/", StringComparison.Ordinal));
    }

    /// <summary>
    /// SerialPort marks a terminal exclusive. On a pty the mark outlives a killed process, and would bar the next.
    /// </summary>
    public void ShareIfPty()
    {
        if (isPty)
        {
            _ = Control(device, LinuxClearExclusive, out _);
        }
    }

    public void Dispose()
    {
        // The last close of a dead adapter can block, so it must not be the caller that waits.
        _ = Flock(device, Unlock);
        var closer = new Thread(device.Dispose) { IsBackground = true };
        closer.Start();
        closer.Join(millisecondsTimeout: 200);
    }

    // The kernel lets root past another program's exclusive mark.
    private static bool IsClaimed(SafeFileHandle device) =>
        OperatingSystem.IsLinux() && Control(device, LinuxGetExclusive, out var claimed) == 0 && claimed != 0;

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "isatty")]
    private static partial int IsTerminal(SafeFileHandle device);

    [LibraryImport("libc", EntryPoint = "flock")]
    private static partial int Flock(SafeFileHandle device, int operation);

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(SafeFileHandle device, nuint request, out int value);
}
