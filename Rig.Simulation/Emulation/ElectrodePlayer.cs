using Rig.Drivers.Audio;
using Rig.Drivers.Devices;
using Rig.Drivers.Voltage;
using Rig.Models.Aligning;
using Rig.Simulation.Devices;

namespace Rig.Simulation.Emulation;

/// <summary>
/// Turns an emulated rig into stereo sound: its electrode on the left, and its board's sync pulses on the right. The
/// rig's thread adds to it, and the sound card's thread takes from it.
/// </summary>
internal sealed class ElectrodePlayer
{
    /// <summary>Sound starts once this much is ready, so that a late step of the rig leaves no hole.</summary>
    private const int CushionFrames = SoundCard.SampleHz / 5;

    private const float PulseLevel = 0.4f;

    private readonly Queue<(float Electrode, float Sync)> _frames = new();
    private readonly List<short> _samples = [];
    private long _pulseUs = long.MinValue / 2;
    private bool _isFlowing;

    /// <param name="rig">Its settings come from <see cref="ForPlaying"/>.</param>
    public ElectrodePlayer(EmulatedRig rig)
    {
        rig.Board.SyncSent += pulseUs => _pulseUs = pulseUs;
        rig.Moved += (_, _) => Add(rig.Electrode!);
    }

    public static VirtualRigSettings ForPlaying(VirtualRigSettings settings) =>
        settings with { Electrode = (settings.Electrode ?? new()) with { SampleHz = SoundCard.SampleHz } };

    /// <summary>Silence stands in for what is not ready. Nothing is skipped, unless much has piled up.</summary>
    public void Fill(Span<float> stereo)
    {
        lock (_frames)
        {
            _isFlowing = _frames.Count >= (_isFlowing ? stereo.Length / 2 : CushionFrames);
            stereo.Clear();
            for (var i = 0; _isFlowing && i < stereo.Length; i += 2)
            {
                (stereo[i], stereo[i + 1]) = _frames.Dequeue();
            }
        }
    }

    private void Add(VirtualElectrode electrode)
    {
        List<TimedStretch> timed = [];
        _samples.Clear();
        electrode.Read([], _samples, timed);
        lock (_frames)
        {
            for (var i = 0; i < _samples.Count; i++)
            {
                var sinceUs = timed[0].StartUs + (double)i * Microseconds.PerSecond / SoundCard.SampleHz - _pulseUs;
                var sync = sinceUs is >= 0 and < SyncPulses.WidthUs ? PulseLevel : 0;
                _frames.Enqueue((_samples[i] / AudioSource.FullScaleCounts, sync));
            }

            var isPiledUp = _frames.Count > 3 * CushionFrames;
            while (isPiledUp && _frames.Count > CushionFrames)
            {
                _frames.Dequeue();
            }
        }
    }
}
