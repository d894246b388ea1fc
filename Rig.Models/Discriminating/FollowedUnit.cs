namespace Rig.Models.Discriminating;

/// <summary>Decides which peaks are one unit's, and follows its height and shape as they change.</summary>
internal sealed class FollowedUnit(Template first)
{
    /// <summary>A neighbour's spike on top of the unit's can make it this much larger.</summary>
    private const double HighestShare = 1.8;

    /// <summary>The lowest threshold, in noise SDs. Noise almost never passes it after the matched filter.</summary>
    private const double LeastSds = 3.7;

    /// <summary>Tilt moves the height within a second, and the shape far more slowly.</summary>
    private const double HeightSpikes = 8, ShapeSpikes = 50;

    /// <summary>
    /// A very large spike, or a lone one among many of a neighbour's, may be another cell's. It must not draw the
    /// height toward that cell while the unit is silent.
    /// </summary>
    private const double HighestFollowedShare = 1.5, LoneAfterPeaks = 12;

    /// <summary>No cell fires twice within this.</summary>
    private const double DeadS = 0.001;

    private readonly HeightTally _heights = new();
    private Template _template = first;

    /// <summary>The present height, as a multiple of the template's.</summary>
    private double _scale = 1;
    private double _lowestShare;
    private int _leftInARow;

    /// <summary>As it was when the unit was found.</summary>
    public Template First { get; } = first;

    public double LastSpikeS { get; private set; } = double.NegativeInfinity;

    public double Size => _scale * _template.Size;

    /// <summary>The heights that it takes now.</summary>
    public SpikeWindow Limits =>
        new(_lowestShare * _scale * _template.Height, HighestShare * _scale * _template.Height);

    public (double Missed, double False) Errors => _heights.Errors(_lowestShare, HighestShare);

    /// <summary>Sets the first threshold from the peaks among which the unit was found.</summary>
    public void Survey(IEnumerable<Peak> peaks, double noiseSd)
    {
        foreach (var share in peaks.Select(_template.ScaleOf).OfType<double>())
        {
            _heights.Add(share);
        }

        SetThreshold(noiseSd);
    }

    public void SetThreshold(double noiseSd) =>
        _lowestShare = Math.Min(1, Math.Max(_heights.Valley(), LeastSds * noiseSd / Size));

    /// <summary>For how long a peak that was left would hide a spike of the unit's that fell on top of it.</summary>
    public double HiddenS(Peak left)
    {
        // A neighbour below the first share of the unit's height hides nothing. Above the second, it hides 1 ms.
        const double HarmlessShare = 0.45, BlindingShare = 0.75, TailS = 0.002;
        var share = left.Height / (_scale * _template.Height);
        return left.TimeS - LastSpikeS < TailS
            ? 0
            : DeadS * Math.Clamp((share - HarmlessShare) / (BlindingShare - HarmlessShare), 0, 1);
    }

    public bool Takes(Peak peak)
    {
        if (peak.TimeS - LastSpikeS < DeadS || _template.ScaleOf(peak) is not { } scale)
        {
            return false;
        }

        var share = scale / _scale;
        _heights.Add(share);
        if (share < _lowestShare || share > HighestShare)
        {
            _leftInARow++;
            return false;
        }

        if (_leftInARow < LoneAfterPeaks && share < HighestFollowedShare)
        {
            var shape = (float[])_template.Shape.Clone();
            Waveform.Blend(shape, peak.Shape, 1 / ShapeSpikes, 1 / scale);
            _template = new Template(shape);
            _scale += (scale - _scale) / HeightSpikes;
        }

        (_leftInARow, LastSpikeS) = (0, peak.TimeS);
        return true;
    }
}
