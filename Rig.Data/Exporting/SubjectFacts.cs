namespace Rig.Data.Exporting;

/// <summary>What an archive asks about the animal. Null is unknown.</summary>
/// <param name="Sex">M, F, U or O.</param>
/// <param name="Age">An ISO 8601 duration.</param>
internal sealed record SubjectFacts(string? Id, string? Species, string? Sex, string? Age);
