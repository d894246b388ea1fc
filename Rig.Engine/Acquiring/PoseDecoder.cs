using Rig.Data.RunFolders;
using Rig.Drivers.Calibration;
using Rig.Drivers.Devices;
using Rig.Models.Geometry;

namespace Rig.Engine.Acquiring;

/// <summary>Turns counts into a pose, and follows each wrapping axis through its turns.</summary>
/// <param name="near">A pose within half a lap of the first sample's.</param>
internal sealed class PoseDecoder(EncoderCalibration calibration, int bits, Pose near)
{
    private const int LongestGlitch = 5;

    private readonly int[] _wildSamples = new int[AxisSet.Every.Count];
    private readonly AxisSet _measured = AxisSet.Where(axis => calibration[axis] is not null);
    private Pose _reference = near;

    public PositionRow Decode(EncoderSample sample)
    {
        var pose = Pose.Level;
        foreach (var axis in _measured)
        {
            pose = pose.With(axis, Value(axis, calibration[axis]!, sample[axis]));
        }

        return new(sample.TimeUs, pose, sample.PitchCount, sample.RollCount, sample.SledCount, sample.YawCount);
    }

    private double Value(Axis axis, AxisCalibration sensor, int count)
    {
        var value = sensor.InLapOf(sensor.ToValue(count, bits), _reference[axis], bits);

        // An ADC that samples the jump itself reads anything at all. Unwrapping from that could add a turn that never
        // was.
        if (Math.Abs(value - _reference[axis]) < sensor.LapDeg(bits) / 8 || ++_wildSamples[(int)axis] > LongestGlitch)
        {
            _wildSamples[(int)axis] = 0;
            _reference = _reference.With(axis, value);
        }

        return value;
    }
}
