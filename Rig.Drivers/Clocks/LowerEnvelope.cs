namespace Rig.Drivers.Clocks;

/// <summary>
/// Estimates a device clock's offset and drift from when its stamps reach the host. A message can only be late, so the
/// truth is the line under the lags (arrival minus stamp), however the slow ones scatter above it.
/// </summary>
internal sealed class LowerEnvelope
{
    /// <summary>Twice what a poor ceramic resonator is off by.</summary>
    private const double MaxDrift = 0.01;
    private const double JitterUs = 1000;
    private const long BinUs = 100_000;
    private const int WindowBins = 600;

    private readonly List<Point> _minima = [];
    private readonly List<Point> _hull = [];
    private Point? _least;
    private Point? _secondLeast;
    private long _binEndUs;
    private Point _anchor;

    /// <summary>Host time gained per unit of device time.</summary>
    public double Slope { get; private set; }

    /// <summary>How much device time the estimate rests on.</summary>
    public long SpanUs => _minima.Count == 0 ? 0 : _minima[^1].DeviceUs - _minima[0].DeviceUs;

    public double HostUsAt(long deviceUs) => deviceUs + _anchor.LagUs + (Slope * (deviceUs - _anchor.DeviceUs));

    public void Observe(long deviceUs, long arrivalUs)
    {
        // Bins are of arrival time, so a backlog after a host stall counts once, by its freshest messages.
        // The very least lag is passed over, because one false stamp would drag the line down for a whole window.
        if (_secondLeast is { } closed && arrivalUs >= _binEndUs)
        {
            Admit(closed);
            (_least, _secondLeast) = (null, null);
        }

        var point = new Point(deviceUs, arrivalUs - deviceUs);
        _binEndUs = _least is null ? arrivalUs + BinUs : _binEndUs;
        if (_least is not { } least || point.LagUs < least.LagUs)
        {
            (_least, _secondLeast) = (point, _least);
            _anchor = _minima.Count == 0 ? point : _anchor;
        }
        else if (_secondLeast is not { } second || point.LagUs < second.LagUs)
        {
            _secondLeast = point;
        }
    }

    /// <summary>True if no drift could explain how much later one point is than the other.</summary>
    private static bool IsDelayed(Point point, Point other) =>
        point.LagUs - other.LagUs > JitterUs + (MaxDrift * Math.Abs(point.DeviceUs - other.DeviceUs));

    private static double SlopeBetween(Point from, Point to) => (to.LagUs - from.LagUs) / (to.DeviceUs - from.DeviceUs);

    private void Admit(Point point)
    {
        if (_minima.Count > 0 && (point.DeviceUs <= _minima[^1].DeviceUs || IsDelayed(point, _minima[^1])))
        {
            return;
        }

        _minima.RemoveAll(earlier => IsDelayed(earlier, point));
        if (_minima.Count == WindowBins)
        {
            _minima.RemoveAt(0);
        }

        _minima.Add(point);
        Fit();
    }

    /// <summary>
    /// Takes the chord across the middle third of the hull, whose ends bend up to whatever came first and last.
    /// </summary>
    private void Fit()
    {
        if (SpanUs < BinUs)
        {
            _anchor = _minima.MinBy(point => point.LagUs);
            return;
        }

        BuildHull();
        _anchor = HullAt(_minima[^1].DeviceUs - (SpanUs / 3));
        Slope = Math.Clamp(SlopeBetween(HullAt(_minima[0].DeviceUs + (SpanUs / 3)), _anchor), -MaxDrift, MaxDrift);
    }

    private void BuildHull()
    {
        _hull.Clear();
        foreach (var point in _minima)
        {
            while (_hull.Count >= 2 && SlopeBetween(_hull[^2], _hull[^1]) >= SlopeBetween(_hull[^1], point))
            {
                _hull.RemoveAt(_hull.Count - 1);
            }

            _hull.Add(point);
        }
    }

    private Point HullAt(long deviceUs)
    {
        var next = _hull.FindIndex(point => point.DeviceUs > deviceUs);
        var from = _hull[next - 1];
        return new Point(deviceUs, from.LagUs + (SlopeBetween(from, _hull[next]) * (deviceUs - from.DeviceUs)));
    }

    private readonly record struct Point(long DeviceUs, double LagUs);
}
