using System.Runtime.CompilerServices;

namespace Rig.Models.Discriminating;

/// <summary>
/// The last moments of one unbroken stretch of a trace, as given and with hum and buzz taken off. It moves on a frame
/// at a time, so the size of the blocks in which samples arrive changes nothing.
/// </summary>
internal sealed class CleanTrace
{
    public const double FrameS = 0.025;

    /// <summary>Far above any real voltage or count, and low enough that sums of squares stay finite.</summary>
    private const float Largest = 1e12f;

    /// <summary>A buzz is taken off once its misfit falls below the first, until it rises above the second.</summary>
    private const double BuzzBegins = 0.3, BuzzEnds = 0.6;

    private readonly BandPass _filter;
    private readonly MainsBuzz[] _buzzes;
    private readonly float[] _raw;
    private readonly float[] _band;
    private readonly float[] _clean;
    private MainsBuzz? _buzz;

    /// <summary>How much of the raw buffer is filled; 0 before a stretch's first sample.</summary>
    private int _filled;

    public CleanTrace(double sampleHz)
    {
        Frame = (int)Math.Ceiling(FrameS * sampleHz);
        _filter = new BandPass(sampleHz, Frame);
        _buzzes = [new(sampleHz / 50), new(sampleHz / 60)];
        _raw = new float[2 * Frame + _filter.Reach];
        _band = new float[2 * Frame];
        _clean = new float[2 * Frame];
        Restart(0);
    }

    /// <summary>The samples in a frame.</summary>
    public int Frame { get; }

    /// <summary>Where the two frames in <see cref="Raw"/> and <see cref="Clean"/> begin in the whole trace.</summary>
    public long First { get; private set; }

    public ReadOnlySpan<float> Raw => _raw.AsSpan(0, 2 * Frame);

    public ReadOnlySpan<float> Clean => _clean;

    /// <summary>The sample that was given last.</summary>
    public float Latest { get; private set; }

    /// <summary>The next sample is at this place in the whole trace, and does not follow on from the last.</summary>
    public void Restart(long position)
    {
        (First, _filled) = (position - 2 * Frame, 0);
        Array.Clear(_band);
        Array.Clear(_clean);
    }

    /// <summary>Takes samples off the front of a block, up to the end of a frame.</summary>
    /// <returns>Whether a new frame is ready.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Take(ref ReadOnlySpan<float> samples)
    {
        var isStart = _filled == 0;
        if (_filled == _raw.Length)
        {
            _raw.AsSpan(Frame).CopyTo(_raw);
            _filled -= Frame;
        }

        _filled = isStart ? Frame : _filled;
        var room = _raw.AsSpan(_filled, Math.Min(samples.Length, _raw.Length - _filled));
        var latest = Latest;
        for (var i = 0; i < room.Length; i++)
        {
            // A value that is no number keeps the one before it.
            room[i] = latest = Math.Abs(samples[i]) <= Largest ? samples[i] : latest;
        }

        if (isStart)
        {
            _raw.AsSpan(0, Frame).Fill(room[0]);
        }

        Latest = latest;
        samples = samples[room.Length..];
        _filled += room.Length;
        if (_filled == _raw.Length)
        {
            CleanFrame();
        }

        return _filled == _raw.Length;
    }

    private void CleanFrame()
    {
        First += Frame;
        _band.AsSpan(Frame).CopyTo(_band);
        _clean.AsSpan(Frame).CopyTo(_clean);
        _filter.Filter(_raw.AsSpan(Frame - _filter.Reach), _band.AsSpan(Frame));
        foreach (var buzz in _buzzes)
        {
            buzz.Learn(_band, First, isInUse: buzz == _buzz);
        }

        var best = _buzzes[0].Misfit < _buzzes[1].Misfit ? _buzzes[0] : _buzzes[1];
        _buzz = best.Misfit < (best == _buzz ? BuzzEnds : BuzzBegins) ? best : null;
        _band.AsSpan(Frame).CopyTo(_clean.AsSpan(Frame));
        _buzz?.Subtract(_clean.AsSpan(Frame), First + Frame);
    }
}
