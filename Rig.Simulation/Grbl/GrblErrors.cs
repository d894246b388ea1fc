namespace Rig.Simulation.Grbl;

/// <summary>The numbers in <c>error:N</c>.</summary>
internal static class GrblErrors
{
    public const int None = 0;
    public const int ExpectedLetter = 1;
    public const int BadNumber = 2;
    public const int InvalidStatement = 3;
    public const int NegativeValue = 4;
    public const int HomingDisabled = 5;
    public const int NotIdle = 8;
    public const int Locked = 9;
    public const int SoftLimitsNeedHoming = 10;
    public const int LineTooLong = 11;
    public const int BeyondTravel = 15;
    public const int Unsupported = 20;
    public const int NoFeedRate = 22;
    public const int RepeatedWord = 25;
    public const int MissingWord = 28;
}
