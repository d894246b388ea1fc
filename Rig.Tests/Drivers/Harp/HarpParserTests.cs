using Rig.Drivers.Harp;

namespace Rig.Tests.Drivers.Harp;

public class HarpParserTests
{
    [Fact]
    public void Requests_are_spelled_as_the_protocol_has_them()
    {
        Assert.Equal("010400FF0206", Convert.ToHexString(HarpFrame.Read(0, HarpWord.U16).ToBytes()));
        Assert.Equal("02050AFF010516", Convert.ToHexString(HarpFrame.Write(10, 5).ToBytes()));
    }

    [Theory]
    [InlineData("register-32.bin", 38, 32, 0)]
    [InlineData("register-90.bin", 2000, 90, 0)]
    [InlineData("time-steps-back.bin", 10, 90, 1)]
    public void Frames_from_real_boards_are_read_and_written_back_unchanged(
        string file, int count, int address, int stepsBack)
    {
        var bytes = File.ReadAllBytes(Needs.SharedData($"harp/{file}"));

        var (frames, badBytes) = Parse(bytes, () => 7);

        Assert.Equal((count, 0), (frames.Count, badBytes));
        Assert.All(frames, frame => Assert.Equal((HarpMessage.Event, address), (frame.Message, frame.Address)));
        Assert.Equal(stepsBack, frames.Zip(frames.Skip(1)).Count(pair => pair.Second.TimeUs < pair.First.TimeUs));
        Assert.Equal(bytes, frames.SelectMany(frame => frame.ToBytes()));
    }

    [Fact]
    public void A_stamp_is_seconds_and_ticks_of_32_microseconds()
    {
        var frame = Assert.Single(Parse(Convert.FromHexString("030C27FF12020100000300341293"), () => 1).Frames);

        Assert.Equal((258_000_096, 0x1234), (frame.TimeUs!.Value, (int)frame.U16(0)));
    }

    [Fact]
    public void No_corrupt_length_holds_up_the_frame_after_it()
    {
        var (board, spike) =
            (HarpBoard.Of(HarpProfile.Hobgoblin), new HarpFrame(HarpMessage.Event, 32, HarpWord.U8, 64, [1]).ToBytes());
        foreach (var length in Enumerable.Range(0, 256).Where(length => length != spike[1]))
        {
            var parser = new HarpParser { Expects = board.Expects };
            parser.Append([spike[0], (byte)length, .. spike[2..], .. spike]);

            Assert.True(parser.TryNext(out _));
            Assert.Equal(spike.Length, parser.BadBytes);
        }
    }

    [Fact]
    public void Any_bytes_in_any_pieces_give_the_same_frames_and_every_byte_is_accounted_for()
    {
        var random = new Random(11);
        var (planted, found) = (0, 0);
        for (var trial = 0; trial < 500; trial++)
        {
            var frames = Enumerable.Range(0, 20).Select(_ => RandomFrame(random)).ToList();
            byte[] bytes = [.. frames.SelectMany(frame => Noise(random).Concat(frame)), .. new byte[80]];

            var (whole, badBytes) = Parse(bytes, () => bytes.Length);
            var pieces = Parse(bytes, () => random.Next(1, 40));

            Assert.Equal(
                whole.SelectMany(frame => frame.ToBytes()), pieces.Frames.SelectMany(frame => frame.ToBytes()));
            Assert.Equal(badBytes, pieces.BadBytes);
            Assert.InRange(bytes.Length - badBytes - whole.Sum(frame => frame.Size), 0, HarpFrame.HeaderBytes - 1);
            planted += frames.Count;
            found += frames.Select(Convert.ToHexString)
                .Intersect(whole.Select(frame => Convert.ToHexString(frame.ToBytes())))
                .Count();
        }

        // A cut frame passes the checksum one time in 256, and then swallows the start of the next.
        Assert.InRange(found, 0.99 * planted, planted);
    }

    private static byte[] RandomFrame(Random random)
    {
        var payload = new byte[2 * random.Next(10)];
        random.NextBytes(payload);
        return new HarpFrame(
            HarpMessage.Event, (byte)random.Next(256), HarpWord.U16, random.NextInt64(HarpFrame.WrapUs), payload)
            .ToBytes();
    }

    private static byte[] Noise(Random random) =>
        random.Next(2) == 0
            ? RandomFrame(random)[..random.Next(12)]
            : random.GetItems<byte>([0, 1, 3, 10, 14, 0x12, 0x82, 255, 255], random.Next(30));

    private static (List<HarpFrame> Frames, long BadBytes) Parse(byte[] bytes, Func<int> pieceSize)
    {
        var parser = new HarpParser();
        List<HarpFrame> frames = [];
        for (int start = 0, size; start < bytes.Length; start += size)
        {
            size = Math.Min(pieceSize(), bytes.Length - start);
            parser.Append(bytes.AsSpan(start, size));
            while (parser.TryNext(out var frame))
            {
                frames.Add(frame);
            }
        }

        return (frames, parser.BadBytes);
    }
}
