using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using Rig.Data;
using Rig.Engine;

namespace Rig.Tests.Architecture;

/// <summary>The libraries run in other people's programs, whose culture may write 1.5 as 1,5.</summary>
public sealed class CultureTests
{
    private static readonly Type[] Cultured =
        [typeof(double), typeof(float), typeof(decimal), typeof(DateTime), typeof(DateTimeOffset)];

    /// <summary>Unlike any real culture in all that formats a number or a time, and it needs no ICU.</summary>
    private static CultureInfo Contrary()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        culture.NumberFormat.NumberGroupSeparator = ".";
        culture.NumberFormat.NegativeSign = "~";
        culture.NumberFormat.PercentDecimalSeparator = ",";
        culture.DateTimeFormat.TimeSeparator = "h";
        culture.DateTimeFormat.DateSeparator = "_";
        return culture;
    }

    [Fact]
    public void A_run_and_its_report_are_the_same_in_another_culture()
    {
        using var scratch = new ScratchFolder();
        var protocol = scratch.Write("p.yaml", """
            steps:
              - hold: {seconds: 2.5}
              - sine: {pitch: 10.5, hz: 0.25, cycles: 3}
              - move: {pitch: -185.5, speed: 24.5}
              - move: {pitch: 0, roll: 90.5, speed: 24.5}
            """);
        var (plain, other) = (scratch.PathOf("plain"), scratch.PathOf("other"));
        StoredRun Record(string folder) => LiveRun.Run(protocol, new RunSettings { Seed = 1, Folder = folder }).Open();
        var run = Record(plain);
        var report = File.ReadAllText(run.WriteReport());
        var warnings = run.Estimate().Warnings;

        CultureInfo.CurrentCulture = Contrary();
        Record(other);
        var again = StoredRun.Open(plain);

        Assert.Matches(@"\d\d:\d\d:\d\d\.\d+ .* 2\.5\d\d s: step 2", File.ReadAllText(Path.Combine(other, "rig.log")));
        Assert.Equal(warnings, again.Estimate().Warnings);
        Assert.Equal(report, File.ReadAllText(again.WriteReport()));
        Assert.All(
            ["position.csv", "spikes.csv", "events.jsonl"],
            name => Assert.Equal(
                File.ReadAllText(Path.Combine(plain, name)), File.ReadAllText(Path.Combine(other, name))));
    }

    /// <summary>
    /// The analyzers miss these: <c>text + number</c>, <c>Append(number)</c> and <c>string.Join</c> of numbers.
    /// </summary>
    [Theory]
    [MemberData(nameof(LayerTests.Libraries), MemberType = typeof(LayerTests))]
    public void No_library_formats_a_number_in_the_callers_culture(string library)
    {
        var offenders =
            from type in Assembly.Load(library).GetTypes()
            from method in TypeUses.Methods(type)
            where method.Name != "PrintMembers" || !method.IsDefined(typeof(CompilerGeneratedAttribute))
            from called in TypeUses.Members(method).OfType<MethodBase>()
            where FollowsCulture(called)
            select $"{type.FullName}.{method.Name} calls {called}";

        Assert.True(!offenders.Any(), string.Join('\n', offenders));
    }

    private static bool FollowsCulture(MethodBase called)
    {
        var owner = called.DeclaringType;
        var parameters = called.GetParameters().Select(parameter => parameter.ParameterType).ToList();
        var isFormatter = owner?.Assembly == typeof(string).Assembly
            && owner.Name.EndsWith("InterpolatedStringHandler", StringComparison.Ordinal);
        return !parameters.Contains(typeof(IFormatProvider)) && called.Name switch
        {
            "ToString" or "Parse" or "TryParse" => Cultured.Contains(owner),
            "Append" or "Write" or "WriteLine" =>
                (owner == typeof(StringBuilder) || owner == typeof(TextWriter)) && parameters.Exists(Cultured.Contains),
            "Join" or "Concat" =>
                owner == typeof(string) && called.IsGenericMethod && Cultured.Contains(called.GetGenericArguments()[0]),
            "Format" => owner == typeof(string),
            ".ctor" => isFormatter,
            _ => false,
        };
    }
}
