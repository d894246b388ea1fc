using Rig.Models.Geometry;

namespace Rig.Drivers.Devices;

/// <summary>
/// A table whose drives are told where to be, not how many steps to take. So engaging it first can move it, and its
/// degrees are only nominal until calibration has measured them.
/// </summary>
internal interface IServoTable
{
    /// <summary>
    /// Where the dial stands at each end of the drive's range, as engaging and rescaling have left it.
    /// </summary>
    (double AtMinPulse, double AtMaxPulse) Travel(Axis axis);

    /// <summary>
    /// Takes each move from the present pose to be this many times what it was thought. Nothing moves.
    /// </summary>
    void Rescale(Axis axis, double factor);

    /// <summary>
    /// Ends every pulse, whoever started it. Servos that have left their commanded pose may have lost their power, and
    /// would leap back when it returns. Aiming the pulses at the measured pose would not do, since the table may sag
    /// further, and it may be the encoder that is wrong.
    /// </summary>
    /// <returns>The cause, which now also says that the table is limp, unless the pulses could not be cut.</returns>
    DeviceFault Relax(DeviceFault cause);
}
