using Rig.Models.Estimation.Observing;

namespace Rig.Models.Estimation.Noise;

/// <summary>The likeliest course of a wandering rate: what the wander added to the residuals, by time.</summary>
internal sealed class WanderPath(double[] timesS, double[] residuals)
{
    public double Rms => Math.Sqrt(residuals.Sum(residual => residual * residual) / Math.Max(1, residuals.Length));

    /// <summary>Marks the wander in each observation, so that its residual is given without the wander.</summary>
    public void Discount(Observations data)
    {
        for (var i = 0; i < data.Count; i++)
        {
            data[i].Wander = At(data[i].StartS + data[i].DurationS / 2);
        }
    }

    private double At(double timeS)
    {
        var found = Array.BinarySearch(timesS, timeS);
        var later = found < 0 ? ~found : found;
        return later == 0 ? residuals[0]
            : later == timesS.Length ? residuals[^1]
            : double.Lerp(
                residuals[later - 1],
                residuals[later],
                (timeS - timesS[later - 1]) / (timesS[later] - timesS[later - 1]));
    }
}
