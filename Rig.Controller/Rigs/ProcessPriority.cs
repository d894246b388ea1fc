using System.ComponentModel;
using System.Diagnostics;

namespace Rig.Controller.Rigs;

internal static class ProcessPriority
{
    /// <summary>
    /// A busy computer can leave an ordinary thread waiting for longer than the safety monitor allows. On Linux only
    /// threads that start afterwards are raised with the main one, so call this before opening a port.
    /// </summary>
    public static void RaiseIfAllowed()
    {
        try
        {
            using var process = Process.GetCurrentProcess();
            if (process.PriorityClass == ProcessPriorityClass.Normal)
            {
                process.PriorityClass = ProcessPriorityClass.High;
            }
        }
        catch (Win32Exception)
        {
            // Linux lets an ordinary user do this only if limits.conf says so.
        }
    }
}
