using System.Runtime.Intrinsics;
using Rig.Models.Estimation.Model;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Estimation;

/// <summary>The model's vector arithmetic and hand-derived gradient, against the formula written out plainly.</summary>
public class GradientTests
{
    private static readonly Vec3 Level = new(0, 0, -1);

    [Theory]
    [InlineData("otolith")]
    [InlineData("otolith tuned in two dimensions")]
    [InlineData("canal")]
    public void The_rate_and_its_gradient_are_those_of_a_plain_scalar_model(string kind)
    {
        const double Change = 1e-5;
        for (var seed = 0; seed < 50; seed++)
        {
            var (model, stimulus) = Draw(kind, new Random(seed));
            var gradient = new double[Parameter.Count];

            var rateSps = model.RateSps(stimulus, gradient);

            Assert.Equal(PlainRateSps(model, stimulus), rateSps, 1e-3);
            for (var p = 0; p < Parameter.Count; p++)
            {
                var rise =
                    PlainRateSps(model.Moved(p, Change), stimulus) - PlainRateSps(model.Moved(p, -Change), stimulus);
                Assert.Equal(rise / (2 * Change), gradient[p], 1e-4 * (1 + Math.Abs(gradient[p])));
            }
        }
    }

    [Fact]
    public void Turning_a_model_to_its_excitatory_direction_keeps_its_linear_rates()
    {
        var (drawn, stimulus) = Draw("otolith tuned in two dimensions", new Random(1));
        double[] values = [.. drawn.Values];
        values[Parameter.LogPower] = 0;
        values[Parameter.Slope] = -200;
        var model = new RateModel(Sense.Force, Level, drawn.Direction, values, drawn.Band);

        var turned = model.Excitatory();

        Assert.Equal(-model.Direction, turned.Direction);
        Assert.Equal(model.RateSps(stimulus), turned.RateSps(stimulus), 1e-3);
    }

    private static (RateModel Model, FilterBank Stimulus) Draw(string kind, Random random)
    {
        double Within(double size) => size * (2 * random.NextDouble() - 1);
        Vec3 Direction() => new Vec3(Within(1), Within(1), Within(1)).Normalized();
        Vector256<float> Outputs() => Vector256.Create([.. Enumerable.Range(0, 8).Select(_ => (float)Within(0.3))]);

        double[] values =
        [
            0, 0, 2000, Within(0.3), Within(1), Within(0.005), Within(0.1), 50 + Within(20),
            .. Enumerable.Range(0, FilterBank.Filters).Select(_ => Within(30)),
            .. Enumerable.Range(0, 4).Select(_ => Within(0.1)),
        ];
        var band = kind.Contains("two") ? MotionBand.WithQuadrature(0.1) : MotionBand.Slow;
        var model = new RateModel(kind == "canal" ? Sense.Turn : Sense.Force, Level, Direction(), values, band);
        return (model, new FilterBank(1.5 * Direction(), Outputs(), Outputs(), Outputs()));
    }

    private static double PlainRateSps(RateModel model, FilterBank stimulus)
    {
        var values = model.Values;
        var n = model.Sense == Sense.Force ? Math.Exp(values[Parameter.LogPower]) : 1;
        var s = model.Direction.Dot(stimulus.Now);
        double inPhase = 0, squares = 0, quadrature = 0;
        for (var filter = 0; filter < FilterBank.Filters; filter++)
        {
            var output = stimulus.Output(filter);
            inPhase += values[Parameter.FirstFilter + filter] * model.Direction.Dot(output);
            squares += values[Parameter.FirstFilter + filter] * Math.Pow(model.Direction.Dot(output), 2);
            for (var gain = 0; gain <= FilterBank.Filters && model.HasQuadrature; gain++)
            {
                var across = model.Band.Rising![gain][filter] * Across(Parameter.RisingQuadrature)
                    + model.Band.Flat![gain][filter] * Across(Parameter.FlatQuadrature);
                quadrature += values[Parameter.Slope + gain] * across.Dot(output);
            }
        }

        var u = inPhase + quadrature;
        var drive = Math.Max(1 + s, 1e-3);
        var shape = (Math.Pow(drive, n) - 1) / n + Math.Pow(drive, n - 1) * (1 + s - drive);
        var lawAfter = u * Math.Pow(drive, n - 1);
        var lawFirst = u + (n - 1) * (s * u - 0.7 * squares);
        return values[Parameter.Base] + values[Parameter.Slope] * shape
            + (1 - values[Parameter.LawFirst]) * lawAfter + values[Parameter.LawFirst] * lawFirst
            + values[Parameter.Square] * u * u
            + values[Parameter.Asymmetry] * Math.Abs(values[Parameter.Slope] * (s - model.Direction.Dot(Level)) + u);

        Vec3 Across(int first) =>
            model.Values[first] * model.Tangents.First + model.Values[first + 1] * model.Tangents.Second;
    }
}
