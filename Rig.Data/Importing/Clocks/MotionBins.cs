using System.Runtime.CompilerServices;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Clocks;

/// <summary>A window of a track in bins, as the signals that an otolith or a canal fibre may follow.</summary>
internal sealed class MotionBins
{
    /// <summary>
    /// Each sense as it is, and through three high-pass filters. Their positive sums lead, and never lag.
    /// </summary>
    public const int Filters = 4;

    public const int Signals = 3 * Filters;

    private const int MaxBins = 1200;
    private const int FewestSamplesInBin = 5;
    private const double MemoryS = 60;
    private const double TurnDegPerS = 100;

    private static readonly double[][] TimeConstantsS =
        [[double.PositiveInfinity, 15, 1.5, 0.15], [double.PositiveInfinity, 10, 3, 0.15]];

    public MotionBins(MotionTrack track, double fromS, double toS)
    {
        var first = Math.Max(0, track.IndexAt(fromS));
        var samples = Math.Min(track.Count, track.IndexAt(toS)) - first;
        var perBin = Math.Max(FewestSamplesInBin, (samples + MaxBins - 1) / MaxBins);
        StartS = track.StartS + first * MotionTrack.StepS;
        BinS = perBin * MotionTrack.StepS;
        Count = Math.Max(0, samples / perBin);
        IsKnown = new bool[Count];
        Array.Fill(IsKnown, true);
        Senses = [.. TimeConstantsS.Select((constantsS, sense) =>
            Filter(track, first, perBin, constantsS, isTurn: sense == 1))];
        StepS = SearchStepS();
    }

    public double StartS { get; }

    public double BinS { get; }

    public int Count { get; }

    public double EndS => StartS + Count * BinS;

    public bool[] IsKnown { get; }

    /// <summary>For gravity and for turning: bin after bin, and in each the x, y and z of each filter.</summary>
    public double[][] Senses { get; }

    /// <summary>A shift by which the motion changes little, so that a search in such steps misses no match.</summary>
    public double StepS { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Filter(MotionTrack track, int first, int perBin, double[] constantsS, bool isTurn)
    {
        var signals = new double[Count * Signals];
        var kept = Array.ConvertAll(constantsS, constantS => Math.Exp(-MotionTrack.StepS / constantS));
        var slow = new Vec3[Filters];
        var hasRested = isTurn;
        for (var i = Math.Max(0, first - (int)(MemoryS / MotionTrack.StepS)); i < first + Count * perBin; i++)
        {
            var (timeS, bin) = (track.TimeS(i), i < first ? -1 : (i - first) / perBin);
            var now = !isTurn ? track[i].FeltG : 1 / TurnDegPerS * track.AngularVelocityDegPerS(
                Math.Max(track.StartS, timeS - MotionTrack.StepS), Math.Min(track.EndS, timeS + MotionTrack.StepS));
            if (double.IsNaN(now.X))
            {
                IsKnown[Math.Max(bin, 0)] = false;
                continue;
            }

            for (var filter = 0; filter < Filters; filter++)
            {
                slow[filter] = hasRested ? now + kept[filter] * (slow[filter] - now) : now;
                if (bin >= 0)
                {
                    var (passed, at) = (1.0 / perBin * (now - slow[filter]), bin * Signals + 3 * filter);
                    signals[at] += passed.X;
                    signals[at + 1] += passed.Y;
                    signals[at + 2] += passed.Z;
                }
            }

            hasRested = true;
        }

        return signals;
    }

    private double SearchStepS()
    {
        const double ChangedShare = 0.05;
        const int StepsInWindow = 60;
        var lag = 1;
        while (lag < Count / StepsInWindow && Senses.All(signals =>
            Change(signals, lag + 1) <= ChangedShare * Change(signals, Count / 3) * (signals == Senses[0] ? 1 : 4)))
        {
            lag++;
        }

        return lag * BinS;

        double Change(double[] signals, int by)
        {
            var sum = 0.0;
            for (var i = 0; i < (Count - by) * Signals; i++)
            {
                sum += i % Signals < 3 ? Math.Pow(signals[i + by * Signals] - signals[i], 2) : 0;
            }

            return sum / (Count - by);
        }
    }
}
