namespace Rig.Data.Exporting;

/// <summary>What an archive asks about the animal, and about who recorded it. Null is unknown.</summary>
/// <param name="Sex">M, F, U or O.</param>
/// <param name="Age">An ISO 8601 duration.</param>
internal sealed record SubjectFacts(string? Id, string? Species, string? Sex, string? Age)
{
    public IReadOnlyList<string> Experimenters { get; init; } = [];

    public string? Institution { get; init; }

    /// <summary>The archive makes a folder of the id.</summary>
    public string? SafeId => string.IsNullOrWhiteSpace(Id) ? null : Id.Replace('/', '_').Replace('\\', '_');
}
