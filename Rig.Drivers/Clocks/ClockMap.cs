namespace Rig.Drivers.Clocks;

/// <summary>
/// Maps an unbroken device clock to the rig clock. The map is one continuous, rising, piecewise straight line. It
/// steers toward the latest estimate only ahead of what it has mapped, so a device time has one image whichever stream
/// asks, and when.
/// </summary>
internal sealed class ClockMap
{
    private const long SegmentUs = 100_000;
    private const int SegmentsKept = 50;
    private const long DriftKnownAfterUs = 2_000_000;
    private const double QuickestSteeringUs = 300_000;
    private const double SlowestSteeringUs = 5_000_000;

    /// <summary>
    /// Beyond this error, pairing with other devices matters more than the lengths of a few intervals.
    /// </summary>
    private const double UrgentErrorUs = 700;
    private const double MaxSteering = 0.02;

    private readonly LowerEnvelope _envelope = new();
    private readonly List<Segment> _segments = [];

    /// <summary>Positive when the device's clock runs fast; null in the first seconds.</summary>
    public double? DriftPpm => _envelope.SpanUs < DriftKnownAfterUs ? null : ((1 / (1 + _envelope.Slope)) - 1) * 1e6;

    public void Observe(long deviceUs, long arrivalUs) => _envelope.Observe(deviceUs, arrivalUs);

    /// <summary>
    /// How much later than the quickest messages this one came, in device time. It changes nothing, so any stamp may be
    /// tried.
    /// </summary>
    public double LatenessUs(long deviceUs, long arrivalUs) =>
        (arrivalUs - _envelope.HostUsAt(deviceUs)) / (1 + _envelope.Slope);

    /// <summary>Call it only after an observation.</summary>
    public long ToRigUs(long deviceUs)
    {
        if (_segments.Count == 0 || deviceUs >= _segments[^1].DeviceUs + SegmentUs)
        {
            Steer(deviceUs);
        }

        var index = _segments.Count - 1;
        while (index > 0 && _segments[index].DeviceUs > deviceUs)
        {
            index--;
        }

        return (long)Math.Round(_segments[index].RigUsAt(deviceUs));
    }

    private void Steer(long deviceUs)
    {
        var targetUs = _envelope.HostUsAt(deviceUs);
        var rigUs = _segments.Count == 0 ? targetUs : _segments[^1].RigUsAt(deviceUs);
        var errorUs = targetUs - rigUs;
        var urgentUs = errorUs - Math.Clamp(errorUs, -UrgentErrorUs, UrgentErrorUs);

        // A young estimate moves a lot and must be followed closely; an old one only jitters.
        var steeringUs = Math.Clamp(_envelope.SpanUs / 4.0, QuickestSteeringUs, SlowestSteeringUs);
        var steering = Math.Clamp((errorUs / steeringUs) + (urgentUs / QuickestSteeringUs), -MaxSteering, MaxSteering);
        if (_segments.Count == SegmentsKept)
        {
            _segments.RemoveAt(0);
        }

        _segments.Add(new Segment(deviceUs, rigUs, 1 + _envelope.Slope, steering));
    }

    private readonly record struct Segment(long DeviceUs, double RigUs, double Rate, double Steering)
    {
        // Steering ends with the segment's nominal length, so that a long silence cannot make it overshoot.
        public double RigUsAt(long deviceUs) =>
            RigUs + (Rate * (deviceUs - DeviceUs)) + (Steering * Math.Min(deviceUs - DeviceUs, SegmentUs));
    }
}
