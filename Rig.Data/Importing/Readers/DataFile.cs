using Rig.Data.Common;
using Rig.Data.Files;
using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Hdf5;
using Rig.Data.Importing.Matlab;
using Rig.Data.Importing.Nwb;
using Rig.Data.Importing.OpenEphys;
using Rig.Data.Importing.Spike2;
using Rig.Data.Importing.Wav;
using Rig.Data.Importing.Workbooks;

namespace Rig.Data.Importing.Readers;

/// <summary>The one place that tells formats apart. Whatever a file is, it is either channels or tables.</summary>
internal static class DataFile
{
    public static T Read<T>(ImportNotes notes, Func<ChannelFile, T> ofChannels, Func<List<InputSheet>, T> ofTables) =>
        OpenEphysFolder.Find(notes) is { } recording
            ? Guarded("Open Ephys", notes, () => ofChannels(new OpenEphysFolder(recording, notes).Open()))
            : ReadFile(notes, ofChannels, ofTables);

    /// <summary>Any folder but Open Ephys's is taken for a sorter's, whose reader then says what it lacks.</summary>
    public static bool IsSorterFolder(ImportNotes notes) => Directory.Exists(notes.Path)
        && (File.Exists(Path.Combine(notes.Path, "spike_times.npy")) || OpenEphysFolder.Find(notes) is null);

    private static T ReadFile<T>(
        ImportNotes notes, Func<ChannelFile, T> ofChannels, Func<List<InputSheet>, T> ofTables) =>
        InputFile.Read(notes.Path, long.MaxValue, stream =>
        {
            var head = FileKind.Head(stream);
            var extension = Path.GetExtension(notes.Path).ToUpperInvariant();
            if (FileKind.IsHdf5(head))
            {
                return Guarded("HDF5", notes, () =>
                {
                    using var file = new Hdf5Input(stream, notes);
                    return ofChannels(extension == ".MAT"
                        ? MatChannels.Of(new Mat73File(file).Variables())
                        : new NwbFile(file, notes).Open());
                });
            }

            if (FileKind.IsMatlab(head))
            {
                return Guarded("MATLAB", notes, () => ReadMatlab(stream, head, notes, ofChannels));
            }

            if (FileKind.IsSpike2(head) || (extension == ".SMR" && head is [>= 1 and <= 9, 0, ..]))
            {
                return Guarded("Spike2", notes, () => ofChannels(SmrFile.Open(stream, notes)));
            }

            if (FileKind.IsWav(head))
            {
                return Guarded(WavFile.Format, notes, () => ofChannels(WavFile.Open(stream, notes)));
            }

            if (FileKind.IsZip(head) && Guarded("Excel", notes, () => IsWorkbook(stream, extension)))
            {
                var sheets = Guarded("Excel", notes, () => Workbook.Sheets(stream, notes));
                return sheets.Count > 0
                    ? ofTables(sheets.ConvertAll(one => new InputSheet(one.Name, one.Data, notes.InSheet(one.Name))))
                    : throw notes.Error("every sheet is empty. Check that the data was saved.");
            }

            return ByExtension(extension, head) is { } format
                ? throw notes.Error($"this is {format}.")
                : ofTables([new InputSheet(null, stream, notes)]);
        });

    private static bool IsWorkbook(Stream stream, string extension)
    {
        try
        {
            return Workbook.IsOne(stream);
        }
        catch (InvalidDataException) when (extension != ".XLSX")
        {
            // It goes on to be refused as a zip archive.
            return false;
        }
    }

    /// <summary>For a binary file whose first bytes said nothing.</summary>
    private static string? ByExtension(string extension, byte[] head) => extension switch
    {
        ".SMRX" => FileKind.Smrx,
        ".XLS" when head is [0xD0, 0xCF, ..] =>
            "an old Excel workbook (.xls), which Rig does not read. Save it as .xlsx or CSV",
        ".MAT" when head.Contains((byte)0) =>
            "a MATLAB file of version 4, or a damaged one. In MATLAB, save it again with -v7",
        ".WAV" => "not a WAV file, or its start is damaged. Copy it again",
        ".SMR" => "not a Spike2 file, or its start is damaged. Copy it again",
        _ => null,
    };

    private static T ReadMatlab<T>(Stream stream, byte[] head, ImportNotes notes, Func<ChannelFile, T> read)
    {
        if (FileKind.MatlabVersion(head) == "7.3")
        {
            using var hdf5 = new Hdf5Input(stream, notes);
            return read(MatChannels.Of(new Mat73File(hdf5).Variables()));
        }

        using var file = new Mat5File(stream, notes);
        return read(MatChannels.Of(file.Variables()));
    }

    /// <summary>The libraries throw every kind of exception at a damaged file, plain Exception included.</summary>
    private static T Guarded<T>(string format, ImportNotes notes, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (OutOfMemoryException)
        {
            throw notes.Error($"this {format} file needs more memory than is free. Save a part of it, or save as CSV.");
        }
        catch (Exception error) when (error is not BadInputException)
        {
            if (Hdf5Input.UnreadFeature(error) is { } feature)
            {
                throw notes.Error($"this {format} file uses {feature}.");
            }

            var cause = error is EndOfStreamException
                ? "it ends too soon"
                : Spelling.Printable(error.Message).TrimEnd('.');
            throw notes.Error(
                $"cannot read this {format} file: {cause}. It is damaged, cut short or stored in a rare way. "
                + "Copy it again, or save the data as CSV.");
        }
    }
}
