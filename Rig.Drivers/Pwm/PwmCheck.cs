using Rig.Models.Geometry;
using Rig.Models.Motion;

namespace Rig.Drivers.Pwm;

/// <summary>
/// Finds what is wrong with a servo table's settings before any pulse is sent. Each test fails for NaN.
/// </summary>
internal static class PwmCheck
{
    public const double LongestTravel = 3600;

    private const double ShortestTravel = 0.001;
    private const double LeastPulseRangeUs = 100;

    public static string? Problem(PwmOptions options, RigLimits limits, int channels)
    {
        if (options.Hz is < PwmOptions.SlowestHz or > PwmOptions.FastestHz)
        {
            return $"hz must be from {PwmOptions.SlowestHz} to {PwmOptions.FastestHz}";
        }

        var taken = new HashSet<int>();
        foreach (var axis in limits.Fitted)
        {
            var problem = options[axis] switch
            {
                null => $"has no servo. Give it one under table, or write `{axis.Name()}: none` under axes",
                { Channel: var channel } when channel < 0 || channel >= channels =>
                    $"is on channel {channel}, and there are only 0 to {channels - 1}",
                { Channel: var channel } when !taken.Add(channel) => $"shares channel {channel} with another axis",
                var servo => Problem(servo) ?? Problem(axis, servo, limits[axis]),
            };
            if (problem is not null)
            {
                return $"{axis.Name()} {problem}";
            }
        }

        return null;
    }

    public static string? Problem(PwmServo servo)
    {
        if (!(servo.MinPulseUs >= PwmOptions.ShortestPulseUs && servo.MaxPulseUs <= PwmOptions.LongestPulseUs
            && servo.MaxPulseUs - servo.MinPulseUs >= LeastPulseRangeUs))
        {
            return $"needs pulses from {PwmOptions.ShortestPulseUs} to {PwmOptions.LongestPulseUs} µs, "
                + $"the shorter first, and at least {LeastPulseRangeUs} µs apart";
        }

        return servo.Highest - servo.Lowest is >= ShortestTravel and <= LongestTravel
            ? null
            : "needs a travel with two different ends";
    }

    private static string? Problem(Axis axis, PwmServo servo, AxisLimits limits)
    {
        if (!(limits.Min >= servo.Lowest && limits.Max <= servo.Highest))
        {
            return $"may go from {limits.Min:G6} to {limits.Max:G6} {axis.Unit()}, but its servo reaches only "
                + $"{servo.Lowest:G6} to {servo.Highest:G6}. Bring min and max of axes.{axis.Name()} within that";
        }

        return limits.MaxSpeed > 0 && limits.MaxAcceleration > 0
            && double.IsFinite(limits.MaxSpeed + limits.MaxAcceleration)
            ? null
            : "needs a max_speed and a max_acceleration above 0";
    }
}
