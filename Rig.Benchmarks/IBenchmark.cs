namespace Rig.Benchmarks;

/// <summary>
/// One reproducible measurement of speed or accuracy. Every class that implements this is found and run.
/// </summary>
internal interface IBenchmark
{
    /// <summary>What to type to run only this one.</summary>
    string Name { get; }

    /// <summary>Measures, and prints a Markdown table.</summary>
    void Run(TextWriter output);
}
