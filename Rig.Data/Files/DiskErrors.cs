namespace Rig.Data.Files;

internal static class DiskErrors
{
    /// <summary>.NET reports a file that has reached its size limit (EFBIG) as an argument out of range.</summary>
    public static bool Is(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" };
}
