using Rig.Drivers.Devices;
using Rig.Drivers.Gpio;
using Rig.Simulation;

namespace Rig.Tests.Drivers.Gpio;

public sealed class GpioInputTests : IDisposable
{
    private readonly VirtualClock _clock = new();
    private readonly SampleBuffer _got = new();
    private readonly FakeGpioLine _line;

    public GpioInputTests()
    {
        _clock.SleepUntil(5000);
        _line = new FakeGpioLine(_clock);
    }

    public void Dispose() => _line.Dispose();

    [Fact]
    public void Spikes_keep_their_kernel_stamps_however_late_they_are_read()
    {
        using var spikes = new GpioDiscriminator(_line, _clock);
        Array.ForEach([6001, 7777, 7777], timeUs => _line.Rise(timeUs));
        _clock.SleepUntil(900_000);
        spikes.Poll(_got);

        Assert.Equal([6001, 7777, 7778], _got.SpikeTimesUs);
        Assert.Empty(_got.Gaps);
    }

    [Fact]
    public void Spikes_that_overflow_the_kernels_queue_become_a_counted_gap()
    {
        using var spikes = new GpioDiscriminator(_line, _clock);
        _line.Rise(6000);
        spikes.Poll(_got);
        for (var spike = 0; spike < 1030; spike++)
        {
            _line.Rise(10_000 + (1000 * spike));
        }

        spikes.Poll(_got);

        Assert.Equal(new StreamGap(SampleKind.Spikes, 6000, 16_000, 6, 0, "overflow"), Assert.Single(_got.Gaps));
        Assert.Equal(1025, _got.SpikeTimesUs.Count);
    }

    [Fact]
    public void The_kernels_counter_may_wrap()
    {
        using var spikes = new GpioDiscriminator(_line, _clock);
        _line.Edges = uint.MaxValue - 1;
        _line.Rise(6000);
        spikes.Poll(new SampleBuffer());
        _line.Rise(7000);
        _line.Rise(8000);
        spikes.Poll(_got);

        Assert.Equal((2, 0), (_got.SpikeTimesUs.Count, _got.Gaps.Count));
    }

    [Fact]
    public void A_chip_that_vanishes_is_a_fault_and_presses_the_button()
    {
        using var spikes = new GpioDiscriminator(_line, _clock);
        using var button = new GpioStopButton(_line);
        _line.Gone = true;
        spikes.Poll(_got);

        Assert.Equal((true, "link_lost", "link_lost"), (button.WasPressed, button.Fault?.Cause, spikes.Fault?.Cause));
    }

    [Fact]
    public void A_press_between_two_polls_is_caught_and_latched()
    {
        using var button = new GpioStopButton(_line);
        Assert.False(button.WasPressed);
        _line.Rise(6000);

        Assert.Equal((true, true), (button.WasPressed, button.WasPressed));
    }

    [Fact]
    public void A_broken_wire_stops_even_if_no_edge_was_seen()
    {
        using var button = new GpioStopButton(_line);
        _line.High = true;

        Assert.True(button.WasPressed);
    }

    [Fact]
    public void A_button_that_is_pressed_or_unwired_cannot_be_opened()
    {
        _line.High = true;

        Assert.Contains(
            "line 17 is pressed, or its wire is broken",
            Assert.Throws<DeviceException>(() => new GpioStopButton(_line)).Message);
        Assert.True(_line.Disposed);
    }
}
