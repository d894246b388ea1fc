using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Rig.Drivers.Devices;

/// <summary>
/// While it lives, the process runs ahead of other programs, if the system allows. It is the whole process, because the
/// ports are read on the runtime's own threads, and a collection waits for the slowest thread of all.
/// </summary>
internal sealed partial class AcquisitionPriority : IDisposable
{
    /// <summary>A user's limit may allow only a part of what is wanted.</summary>
    private static readonly int[] NiceWanted = [-10, -5, -1];

    private readonly Action? _restore;

    private AcquisitionPriority(bool isRaised, string description, Action? restore = null)
    {
        IsRaised = isRaised;
        Description = description;
        _restore = restore;
    }

    public bool IsRaised { get; }

    /// <summary>What the system gave, or why it gave nothing.</summary>
    public string Description { get; }

    public static AcquisitionPriority Ask() => OperatingSystem.IsLinux() ? AskLinux() : AskElsewhere();

    public void Dispose() => _restore?.Invoke();

    private static AcquisitionPriority AskLinux()
    {
        var before = GetPriority(0, 0);
        if (before <= NiceWanted[0])
        {
            return new AcquisitionPriority(isRaised: true, $"nice {before}");
        }

        foreach (var nice in NiceWanted.Where(nice => nice < before))
        {
            if (SetPriority(0, 0, nice) == 0)
            {
                SetEveryThread(nice);
                return new AcquisitionPriority(isRaised: true, $"nice {nice}", () => SetEveryThread(before));
            }
        }

        return new AcquisitionPriority(isRaised: before < 0, $"nice {before}, since the system allows no more");
    }

    /// <summary>Linux keeps a priority for each thread, and a new thread takes its maker's.</summary>
    private static void SetEveryThread(int nice)
    {
        const string Threads = "/proc/self/task";
        foreach (var thread in Directory.Exists(Threads) ? Directory.GetDirectories(Threads) : [])
        {
            // It fails only for a thread that has just ended.
            _ = SetPriority(0, int.Parse(Path.GetFileName(thread), CultureInfo.InvariantCulture), nice);
        }
    }

    private static AcquisitionPriority AskElsewhere()
    {
        try
        {
            var before = SwapClass(ProcessPriorityClass.High);
            return new AcquisitionPriority(isRaised: true, "high", () => SwapClass(before));
        }
        catch (Win32Exception error)
        {
            return new AcquisitionPriority(isRaised: false, $"normal: {error.Message}");
        }
    }

    private static ProcessPriorityClass SwapClass(ProcessPriorityClass wanted)
    {
        using var process = Process.GetCurrentProcess();
        var before = process.PriorityClass;
        process.PriorityClass = wanted;
        return before;
    }

    [LibraryImport("libc", EntryPoint = "getpriority")]
    private static partial int GetPriority(int which, int who);

    [LibraryImport("libc", EntryPoint = "setpriority")]
    private static partial int SetPriority(int which, int who, int nice);
}
