using System.Text;
using Rig.Data.Common;
using Rig.Data.Files;

namespace Rig.Tests.Data.Files;

public sealed class ScriptReaderTests
{
    [Theory]
    [InlineData(65001, false, "\n")]
    [InlineData(65001, true, "\r\n")]
    [InlineData(1200, true, "\r\n")]
    [InlineData(1200, false, "\r\n")]
    [InlineData(1201, true, "\n")]
    [InlineData(1252, false, "\r")]
    public void A_script_reads_the_same_in_each_encoding_that_a_protocol_may_have(int codePage, bool marked, string end)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        string[] lines = ["fibre", .. Enumerable.Repeat("note the größe of this spike was 5 µV at most", 1000), "end"];

        var read = Read([.. marked ? encoding.Preamble : [], .. encoding.GetBytes(string.Join(end, lines))]);

        Assert.Equal(lines, read.Select(line => line!.TrimStart('\uFEFF')));
    }

    [Fact]
    public void A_line_too_long_for_an_order_is_marked_and_spares_the_lines_after_it() =>
        Assert.Equal(["fibre", null, "end"], Read(Encoding.ASCII.GetBytes($"fibre\n{new string('x', 99_999)}\nend")));

    [Theory]
    [InlineData('x', "millions of characters")]
    [InlineData('\0', "binary data")]
    public void An_endless_line_of_a_script_is_refused(char letter, string reason) =>
        Assert.Contains(reason, Assert.Throws<BadInputException>(() =>
            Read(Encoding.ASCII.GetBytes(new string(letter, 20_000_000)))).Message);

    private static List<string?> Read(byte[] bytes) =>
        [.. ScriptReader.Lines(new MemoryStream(bytes)).Select(line => line.Text)];
}
