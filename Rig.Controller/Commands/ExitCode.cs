using Rig.Data.RunFolders;

namespace Rig.Controller.Commands;

internal static class ExitCode
{
    public const int Done = 0;
    public const int BadInput = 2;
    public const int Faulted = 3;
    public const int Aborted = 130;

    public static int For(RunStatus status) => status switch
    {
        RunStatus.Faulted => Faulted,
        RunStatus.Aborted => Aborted,
        _ => Done,
    };
}
