using System.Runtime.CompilerServices;
using Rig.Models.Estimation.Observing;

namespace Rig.Models.Estimation.Noise;

/// <summary>
/// Minus the log of a <see cref="ResidualMixture"/>, tabulated. The loss is the exact integral of the interpolated
/// slope.
/// </summary>
internal sealed class MixtureLoss : IResidualLoss
{
    private const int Cells = 384;
    private const double Width = 2 * ResidualMixture.Reach / Cells;
    private const double LeastInformation = 0.05;

    private readonly ResidualMixture _mixture;
    private readonly LossTerm[] _table = new LossTerm[Cells + 1];

    /// <param name="data">The residuals that the mixture was fitted to.</param>
    public MixtureLoss(ResidualMixture mixture, Observations data)
    {
        _mixture = mixture;
        for (var cell = 0; cell <= Cells; cell++)
        {
            var (density, slope, coreShare) = mixture.At(cell * Width - ResidualMixture.Reach);
            var loss = cell == 0
                ? -Math.Log(density)
                : _table[cell - 1].Loss + (_table[cell - 1].Slope + slope) * Width / 2;
            _table[cell] = new LossTerm(loss, slope, coreShare);
        }

        Information = MeanCoreCurvature(data);
    }

    /// <summary>The mean curvature of the loss in the core: 1 for a Gaussian, and more for a skewed density.</summary>
    public double Information { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LossTerm At(double z)
    {
        var position = (z + ResidualMixture.Reach) / Width;
        if (!(position >= 0 && position < Cells))
        {
            var edge = z < 0 ? -ResidualMixture.Reach : ResidualMixture.Reach;
            return new LossTerm(
                _table[z < 0 ? 0 : Cells].Loss + Math.Log(_mixture.Outlier(edge) / _mixture.Outlier(z)),
                _mixture.At(z).Slope,
                0);
        }

        var cell = (int)position;
        var (left, fraction) = (_table[cell], position - cell);
        var slope = left.Slope + fraction * (_table[cell + 1].Slope - left.Slope);
        return new LossTerm(left.Loss + (left.Slope + slope) * fraction * Width / 2, slope, Information * left.Weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MeanCoreCurvature(Observations data)
    {
        double curvature = 0, core = 1e-9;
        for (var i = 0; i < data.Count; i++)
        {
            var position = (data[i].Standardized + ResidualMixture.Reach) / Width;
            if (position is >= 0 and < Cells)
            {
                var cell = (int)position;
                curvature += (_table[cell + 1].Slope - _table[cell].Slope) / Width;
                core += _table[cell].Weight;
            }
        }

        return Math.Max(curvature / core, LeastInformation);
    }
}
