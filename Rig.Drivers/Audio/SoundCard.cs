using Rig.Drivers.Devices;
using SoundFlow.Abstracts;
using SoundFlow.Abstracts.Devices;
using SoundFlow.Backends.MiniAudio;
using SoundFlow.Backends.MiniAudio.Devices;
using SoundFlow.Backends.MiniAudio.Enums;
using SoundFlow.Enums;
using SoundFlow.Structs;
using SoundDevice = SoundFlow.Structs.DeviceInfo;

namespace Rig.Drivers.Audio;

/// <summary>The only class that knows SoundFlow. Nothing of the sound system is loaded until it is used.</summary>
internal sealed class SoundCard : ISoundInput
{
    public const int SampleHz = 48_000;

    /// <summary>Short blocks are timed closely, and many of them outlast a busy moment.</summary>
    private const uint InputBlockMs = 10, OutputBlockMs = 40, Blocks = 10;

    /// <summary>Stand-ins by these names give zeros, which would pass for a trace.</summary>
    private static readonly string[] StandIns = ["NULL ", "Discard all samples"];

    private const long AnswersWithinUs = 10_000_000;

    private readonly MiniAudioEngine _engine;
    private readonly AudioDevice _device;

    private SoundCard(MiniAudioEngine engine, AudioDevice device) => (_engine, _device) = (engine, device);

    public string Name => _device.Info!.Value.Name;

    /// <summary>Empty on a computer with no sound system, or with one that has hung.</summary>
    public static List<string> InputNames()
    {
        try
        {
            return Await(new MonotonicClock(TimeProvider.System), () =>
            {
                using var engine = new MiniAudioEngine(Backends());
                return Real(engine.CaptureDevices).ConvertAll(device => device.Name);
            });
        }
        catch (Exception error) when (error is DeviceException || IsSoundError(error))
        {
            return [];
        }
    }

    /// <summary>A sound system can hang in any call, so the call is made on a thread that can be left behind.</summary>
    /// <exception cref="DeviceException">It did not return.</exception>
    public static T Await<T>(IRigClock clock, Func<T> call)
    {
        var task =
            Task.Factory.StartNew(call, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            for (var endUs = clock.NowUs + AnswersWithinUs; !task.IsCompleted; clock.SleepUntil(clock.NowUs + 2000))
            {
                if (clock.NowUs > endUs)
                {
                    throw new DeviceException("The sound system does not answer. Restart it, or the computer.");
                }
            }
        }
        catch
        {
            task.ContinueWith(late => (late.Result as IDisposable)?.Dispose(), TaskScheduler.Default);
            throw;
        }

        return task.GetAwaiter().GetResult();
    }

    /// <param name="name">All of an input's name, or a part that only one has. Null for the system's default.</param>
    /// <param name="lastUsed">The highest channel in use. The sound system fakes any that the card lacks.</param>
    /// <exception cref="DeviceException">There is no such input, or it cannot be opened.</exception>
    public static SoundCard OpenInput(string? name, int channels, int lastUsed) => Open("input", engine =>
    {
        var input = Choose(Real(engine.CaptureDevices), name, "input");
        var most = input.SupportedDataFormats.Select(format => (int)format.Channels).DefaultIfEmpty().Max();
        return most > 0 && lastUsed >= most
            ? throw new DeviceException(
                $"The sound input '{input.Name}' has {most} channel(s), counted from 0, so it has no channel "
                + $"{lastUsed}. Use a stereo line input, or correct the rig file.")
            : engine.InitializeCaptureDevice(input, Format(channels), Config(InputBlockMs));
    });

    /// <summary>Plays in stereo through the system's default output, until it is disposed.</summary>
    /// <param name="fill">Called on a thread of its own, for interleaved samples from −1 to 1.</param>
    /// <exception cref="DeviceException">There is no output, or it cannot be opened.</exception>
    public static SoundCard Play(Action<Span<float>> fill) => Open("output", engine =>
    {
        var output = Choose(Real(engine.PlaybackDevices), name: null, "output");
        var device = engine.InitializePlaybackDevice(output, Format(2), Config(OutputBlockMs));

        // SoundFlow pans a source and then the mix to the middle, which together halve each channel.
        device.MasterMixer.AddComponent(new Player(engine, fill) { Volume = 2 });
        device.Start();
        return device;
    });

    public void Start(Action<ReadOnlySpan<float>> take)
    {
        ((AudioCaptureDevice)_device).OnAudioProcessed += (samples, _) => take(samples);
        _device.Start();
    }

    /// <summary>A sound system that has hung must not keep the rig's other devices open.</summary>
    public void Dispose()
    {
        var closing = Task.Factory.StartNew(
            _engine.Dispose, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Task.WaitAny([closing], TimeSpan.FromSeconds(0.5));
    }

    private static SoundCard Open(string kind, Func<MiniAudioEngine, AudioDevice> open)
    {
        MiniAudioEngine? engine = null;
        try
        {
            engine = new MiniAudioEngine(Backends());
            return new SoundCard(engine, open(engine));
        }
        catch (Exception error) when (error is DeviceException || IsSoundError(error))
        {
            engine?.Dispose();
            var cause = error.GetBaseException().Message.TrimEnd('.');
            throw error as DeviceException ?? new DeviceException(
                engine is null
                    ? $"This computer has no sound card, or its sound system is not running ({cause})."
                    : $"Cannot open the sound {kind}: {cause}. Check that no other program holds it.",
                error);
        }
    }

    /// <summary>
    /// Null for the library's own choice. On Linux that would try ALSA even with no card, which fills the terminal with
    /// complaints and lists its plug-ins as inputs. SoundFlow 1.4 numbers each backend one higher than miniaudio does.
    /// </summary>
    private static MiniAudioBackend[]? Backends() =>
        !OperatingSystem.IsLinux() ? null
        : Directory.Exists("/dev/snd") && Directory.EnumerateFiles("/dev/snd", "pcm*").Any()
            ? [MiniAudioBackend.PulseAudio - 1, MiniAudioBackend.Alsa - 1]
            : [MiniAudioBackend.PulseAudio - 1];

    private static SoundDevice Choose(List<SoundDevice> devices, string? name, string kind)
    {
        var found = devices.FindAll(device => name is null ? device.IsDefault : device.Name == name);
        found = found.Count > 0 ? found
            : devices.FindAll(device => device.Name.Contains(name ?? "", StringComparison.OrdinalIgnoreCase));
        var listed = string.Join(", ", devices.Select(device => $"'{device.Name}'"));
        return found is [var only] ? only : throw new DeviceException(
            devices.Count == 0 ? $"This computer has no sound {kind}. Plug in a sound card."
            : name is null ? $"This computer has no default sound {kind}. Choose among {listed}."
            : $"{(found.Count == 0 ? "No" : "More than one")} sound {kind} is called '{name}'. Check that it is "
                + $"plugged in, or give `device` one of {listed}.");
    }

    private static List<SoundDevice> Real(SoundDevice[] devices) =>
        [.. devices.Where(device => !StandIns.Any(start => device.Name.StartsWith(start, StringComparison.Ordinal)))];

    private static bool IsSoundError(Exception error) =>
        error is InvalidOperationException or TypeLoadException or TypeInitializationException or NotSupportedException;

    private static AudioFormat Format(int channels) => new()
    {
        Format = SampleFormat.F32,
        Channels = channels,
        Layout = AudioFormat.GetLayoutFromChannels(channels),
        SampleRate = SampleHz,
    };

    private static MiniAudioDeviceConfig Config(uint blockMs) =>
        new() { PeriodSizeInMilliseconds = blockMs, Periods = Blocks };

    private sealed class Player(AudioEngine engine, Action<Span<float>> fill)
        : SoundComponent(engine, SoundCard.Format(2))
    {
        protected override void GenerateAudio(Span<float> buffer, int channels) => fill(buffer);
    }
}
