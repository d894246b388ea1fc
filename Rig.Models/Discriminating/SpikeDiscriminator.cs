namespace Rig.Models.Discriminating;

/// <summary>
/// Turns a voltage trace into one unit's spike times. It is causal, and gives the same result however the trace is cut
/// into blocks. Use it from one thread.
/// </summary>
internal sealed class SpikeDiscriminator
{
    /// <summary>A slower trace cannot show a spike, and a faster one is no electrode's.</summary>
    public const double SlowestHz = 2000, FastestHz = 1_000_000;

    /// <summary>While there is no unit, peaks wait this long in case they turn out to be one's.</summary>
    private const double LongestWaitS = 3;

    private const int FramesToAReview = 5, ShownWaveforms = 30;

    /// <summary>A peak is only a lobe if its waveform holds something this much larger.</summary>
    private const double LobeRatio = 1.2;

    private readonly double _sampleHz;
    private readonly CleanTrace _trace;
    private readonly PeakFinder _finder;
    private readonly SliceBuilder _slice = new();
    private readonly List<Peak> _found = [];
    private readonly Queue<Peak> _waiting = new(), _shownTaken = new(), _shownLeft = new();
    private readonly List<FoundUnit> _units = [];
    private UnitChooser? _chooser;
    private FollowedUnit? _unit;
    private HandWindow? _hand;
    private long _stretchStart, _samples, _frames;

    /// <param name="only">A unit to follow from the start, and never to leave for another.</param>
    public SpikeDiscriminator(double sampleHz, Template? only = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(sampleHz, SlowestHz);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(sampleHz, FastestHz);
        _sampleHz = sampleHz;
        _trace = new CleanTrace(sampleHz);
        _finder = new PeakFinder(sampleHz, _trace);
        _unit = only is null ? null : new FollowedUnit(only);
        _chooser = only is null ? new UnitChooser() : null;
    }

    /// <summary>Is raised for every peak, whether or not it is taken.</summary>
    public event Action<Peak>? PeakSeen;

    /// <summary>The user's window, or null to find and follow the largest unit. It acts from the next frame.</summary>
    public SpikeWindow? Window
    {
        get => _finder.Window;
        set
        {
            if (value != _finder.Window)
            {
                (_finder.Window, _hand) = (value, value is { } window ? new HandWindow(window) : null);
                Forget();
            }
        }
    }

    /// <summary>The baseline has strayed so far that the window applies to the filtered trace.</summary>
    public bool IsWindowFiltered => _finder.IsWindowFiltered;

    /// <summary>
    /// No spike before this time is still to come. It trails the trace by up to 35 ms. While a unit is being learnt it
    /// trails by up to 3 s, and that unit's first spikes then come together.
    /// </summary>
    public double SettledS { get; private set; }

    /// <summary>Each unit that it has followed, in order.</summary>
    public IReadOnlyList<FoundUnit> Units => _units;

    /// <summary>Peaks were given up before any unit was known, and may have been its first spikes.</summary>
    public bool MayHaveMissedStart { get; private set; }

    private SpikeWindow? Limits => Window ?? _unit?.Limits;

    public void Add(ReadOnlySpan<float> samples, Discriminated into)
    {
        _samples += samples.Length;
        Feed(samples, into);
    }

    /// <summary>This many samples were lost. Time goes on, and the unit is remembered.</summary>
    public void Skip(long samples, Discriminated into)
    {
        Finish(into);
        _samples += samples;
        _trace.Restart(_stretchStart = _samples);
        _slice.SkipTo(SettledS = _samples / _sampleHz);
    }

    /// <summary>The electrode has moved to another fibre, so the unit is learnt afresh.</summary>
    public void Forget() => (_unit, _chooser) = (null, _hand is null ? new UnitChooser() : null);

    public DiscriminatorView View()
    {
        // Each is drawn at the height by which it was judged.
        static float[] Shown(Peak peak) =>
            Array.ConvertAll(peak.Shape, value => value + (float)peak.Height - peak.Shape[Waveform.PeakPoint]);
        return new(
            [.. _shownTaken.Select(Shown)], [.. _shownLeft.Select(Shown)], _finder.NoiseSd, Limits, Window is not null);
    }

    /// <summary>The trace has ended, or has broken off.</summary>
    public void Finish(Discriminated into)
    {
        var (endS, padding) = (_samples / _sampleHz, new float[_trace.Frame]);
        Array.Fill(padding, _trace.Latest);
        while (_samples > _stretchStart && _finder.DoneS < endS)
        {
            Feed(padding, into);
        }

        Review(into);
        MayHaveMissedStart |= _waiting.Count > 0;
        _waiting.Clear();
        SettleTo(endS, into);
        if (_slice.HasBegun(endS))
        {
            CloseSlice(endS, into);
        }
    }

    private static void Show(Queue<Peak> shown, Peak peak)
    {
        shown.Enqueue(peak);
        while (shown.Count > ShownWaveforms || shown.Peek().TimeS < peak.TimeS - LongestWaitS)
        {
            shown.Dequeue();
        }
    }

    private void Feed(ReadOnlySpan<float> samples, Discriminated into)
    {
        while (!samples.IsEmpty)
        {
            if (_trace.Take(ref samples))
            {
                ReadFrame(into);
            }
        }
    }

    private void ReadFrame(Discriminated into)
    {
        _found.Clear();
        _finder.Find(_found);
        if (_frames++ == 0)
        {
            _unit?.SetThreshold(_finder.NoiseSd);
        }

        var (startS, endS) = (_stretchStart / _sampleHz, _samples / _sampleHz);
        foreach (var peak in _found)
        {
            if (peak.TimeS >= startS && peak.TimeS < endS)
            {
                PeakSeen?.Invoke(peak);
                Judge(peak, into);
            }
        }

        if (_frames % FramesToAReview == 0)
        {
            Review(into);
        }

        // Only a peak that could be a unit's goes on waiting, and so delays SettledS.
        while (_waiting.TryPeek(out var oldest) && (_hand is not null
            || oldest.TimeS < _finder.DoneS - LongestWaitS || oldest.Size < UnitSearch.UnitSds * _finder.NoiseSd))
        {
            MayHaveMissedStart |= _waiting.Dequeue().TimeS < _finder.DoneS - LongestWaitS;
        }

        SettleTo(Math.Min(endS, _waiting.TryPeek(out var next) ? next.TimeS : _finder.DoneS - 1 / _sampleHz), into);
    }

    private void Judge(Peak peak, Discriminated into)
    {
        if (_hand is null && _unit is null)
        {
            _waiting.Enqueue(peak);
        }
        else
        {
            SettleTo(peak.TimeS, into);
        }

        if (_hand?.Takes(peak) ?? _unit?.Takes(peak) ?? false)
        {
            into.SpikesS.Add(peak.TimeS);
            _slice.Add(peak);
            _chooser?.NoteSpike(peak.TimeS);
            Show(_shownTaken, peak);
        }
        else if (peak.Size >= UnitSearch.PeakSds * _finder.NoiseSd)
        {
            _chooser?.NoteLeft(peak, _unit);
            _slice.Hide(_unit?.HiddenS(peak) ?? 0);

            // The lesser lobe of a spike that was taken would look like a whole spike that was missed.
            if (!Array.Exists(peak.Shape, value => Math.Abs(value) > LobeRatio * peak.Size))
            {
                Show(_shownLeft, peak);
            }
        }
    }

    private void Review(Discriminated into)
    {
        _unit?.SetThreshold(_finder.NoiseSd);
        if (_chooser?.Next(_unit, _finder.DoneS, _finder.NoiseSd) is { } next)
        {
            _unit = next;
            _units.Add(new FoundUnit(next.First, SettledS));
            _shownLeft.Clear();
            while (_waiting.TryDequeue(out var peak))
            {
                Judge(peak, into);
            }
        }
    }

    private void SettleTo(double timeS, Discriminated into)
    {
        SettledS = Math.Max(SettledS, timeS);
        while (_slice.EndS <= SettledS)
        {
            CloseSlice(_slice.EndS, into);
        }
    }

    private void CloseSlice(double endS, Discriminated into) => into.Slices.Add(
        _slice.Close(endS, _finder.NoiseSd, Limits?.Near ?? 0, _hand?.Errors ?? _unit?.Errors ?? (0, 0)));
}

/// <summary>A unit as it was first seen, and the time from which it was followed.</summary>
internal sealed record FoundUnit(Template Template, double FromS);
