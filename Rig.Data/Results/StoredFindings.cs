using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Rig.Data.Experiments;
using Rig.Data.Files;
using Rig.Models.Estimation;

namespace Rig.Data.Results;

/// <summary>
/// A fibre's findings in its folder: a seal, and then JSON. The seal is a hash of the JSON and of the fibre's
/// fingerprint, so only the build that wrote the file ever reads it, and the file needs no format of its own.
/// </summary>
internal static class StoredFindings
{
    private const int MaxBytes = 1 << 24;

    private static readonly string ThisBuild = string.Join(
        ' ', typeof(Findings).Module.ModuleVersionId, typeof(VectorEstimate).Module.ModuleVersionId);

    private static readonly JsonSerializerOptions Options = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { StoreWhatCanBeSet } },
    };

    public static string FileName(string suffix = "") => $"fit{suffix}.cache";

    /// <summary>
    /// A hash of all that a fit depends on: this build, the fibre's identity and every byte of its runs. Null for
    /// loose runs, which have no folder to keep a fit in, and if a file cannot be read.
    /// </summary>
    public static string? Fingerprint(StoredFibre fibre, string? build = null)
    {
        if (fibre.IsLoose)
        {
            return null;
        }

        try
        {
            var runs = fibre.Runs.Concat(fibre.Runs.Select(fibre.OtherRunBefore).OfType<string>())
                .SelectMany(run => DataFiles(run).Select(HashOfFile).Prepend(Path.GetFileName(run)));
            var identity = $"{JsonSerializer.Serialize(fibre.Manifest, Options)} {fibre.Runs.Count} {fibre.Condition}";
            return Sha256Hex.Of(
                string.Join('\n', [build ?? ThisBuild, identity, .. fibre.Notebook.Warnings, .. runs]));
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            return null;
        }
    }

    /// <summary>Null unless the folder holds whole findings that were made under this fingerprint.</summary>
    public static Findings? Read(StoredFibre fibre, string? fingerprint)
    {
        try
        {
            var file = new FileInfo(PathOf(fibre));
            return fingerprint is not null && file is { Exists: true, Length: > 0 and < MaxBytes }
                && File.ReadAllText(file.FullName).Split('\n') is [var seal, var json]
                && seal == Sha256Hex.Of(fingerprint + json)
                ? JsonSerializer.Deserialize<Findings>(json, Options)
                : null;
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            return null;
        }
    }

    /// <summary>Returns the findings as they are read back, so that stored and fresh ones can never differ.</summary>
    /// <param name="fingerprint">Null to write nothing.</param>
    public static Findings Keep(Findings findings, StoredFibre fibre, string? fingerprint)
    {
        var json = JsonSerializer.Serialize(findings, Options);
        try
        {
            if (fingerprint is not null)
            {
                AtomicFile.Write(PathOf(fibre), $"{Sha256Hex.Of(fingerprint + json)}\n{json}");
            }
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            // A folder that is read-only or full costs only another fit the next time.
        }

        return JsonSerializer.Deserialize<Findings>(json, Options)!;
    }

    private static string PathOf(StoredFibre fibre) => Path.Combine(fibre.Folder, FileName(fibre.FileSuffix));

    private static IEnumerable<string> DataFiles(string run) => Directory.GetFiles(run)
        .Where(path => !Path.GetFileName(path).StartsWith(ExperimentFiles.Report, StringComparison.Ordinal))
        .Order(StringComparer.Ordinal);

    private static string HashOfFile(string path)
    {
        using var file = new FileStream(
            path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 1 << 16);
        return $"{Path.GetFileName(path)} {Sha256Hex.Of(file)}";
    }

    /// <summary>A public property is stored if it has a setter, even a private one. The rest are derived.</summary>
    private static void StoreWhatCanBeSet(JsonTypeInfo type)
    {
        foreach (var property in type.Properties.Where(property => property.Set is null).ToList())
        {
            if (property is { Get: not null, AttributeProvider: PropertyInfo { CanWrite: true } member })
            {
                property.Set = member.SetValue;
            }
            else
            {
                type.Properties.Remove(property);
            }
        }
    }
}
