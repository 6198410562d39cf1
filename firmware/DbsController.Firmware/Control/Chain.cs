using DbsController.Firmware.Configuration;
using DbsController.Firmware.Signal;

namespace DbsController.Firmware.Control;

/// <summary>What a policy reads. The controller builds this path from the raw samples to the policy, and no other.</summary>
public sealed record Chain
{
    private const int MostInputs = 16, MostHistorySamples = 1 << 16;
    private const int LeastRateHz = 100, MostRateHz = 2000;

    // A sample chain commands at least this often.
    private const int LeastCommandRateHz = 100;

    // The top of a band leaves the resampler a tenth of the rate in which to fall off.
    private const double MostBandShare = 0.45;

    private Chain(ChainKind kind, int rateHz, double lowHz, double highHz) =>
        (Kind, RateHz, LowHz, HighHz) = (kind, rateHz, lowHz, highHz);

    /// <summary>Every 0.2 s, a window of the 2-45 Hz signal at 125 Hz with its recurrence measures, behind a low-delay filter.</summary>
    public static Chain Windows { get; } = new(ChainKind.Windows, Sampling.RateHz, Sampling.BandLowHz, Sampling.BandHighHz);

    /// <summary>The same windows behind the linear-phase filter of Camara and colleagues, which lags by 2 s and has no notches.</summary>
    public static Chain PaperWindows { get; } = new(ChainKind.PaperWindows, Sampling.RateHz, Sampling.BandLowHz, Sampling.BandHighHz);

    /// <summary>The rate of the samples that the policy sees.</summary>
    public int RateHz { get; }

    /// <summary>How many channels or bipolar pairs the policy reads, from 1 to 16.</summary>
    public int Inputs { get; init; } = 1;

    /// <summary>For a sample chain, how many of the latest samples <see cref="Observation.WindowUv"/> holds.</summary>
    public int HistorySamples { get; init; } = 1;

    /// <summary>For a sample chain, false leaves the band-pass and its delay out, for a policy with a filter of its own.</summary>
    public bool BandPass { get; init; } = true;

    /// <summary>For a sample chain, only drift is filtered out: all below <see cref="LowHz"/>.</summary>
    internal bool HighPassOnly { get; init; }

    /// <summary>For windows, the loop's own pulses are cancelled too, since a notch removes only a steady artefact.</summary>
    internal bool CancelsPulses { get; init; }

    /// <summary>Names all that shapes the signal on this chain.</summary>
    internal string Filters => FormattableString.Invariant(
        $"{Kind}, {RateHz} Hz, {(BandPass ? LowHz : 0)}-{HighHz} Hz{(HighPassOnly ? ", high-pass" : "")}").ToLowerInvariant();

    internal ChainKind Kind { get; }

    /// <summary>
    /// Set on a sample chain whose policy times its pulses, by <see cref="StimulationRequest.Group"/>: the least time, from 0.01 to
    /// 0.1 s, between asking for a group and its first pulse. A later request is dropped. The output must be an
    /// <see cref="Hal.ITimedStimulator"/>. The resampler is then a short one, which keeps aliases out of low frequencies only.
    /// </summary>
    public double? PulseLeadS { get; init; }

    internal bool TimesPulses => PulseLeadS is not null;

    /// <summary>If set, the inputs are added with these weights, and the policy sees only their sum.</summary>
    internal double[]? Direction { get; init; }

    /// <summary>Whether each input passes a <see cref="Rectifier"/> first.</summary>
    internal bool Rectifies { get; init; }

    internal double LowHz { get; }

    internal double HighHz { get; }

    internal bool HasWindows => Kind != ChainKind.Samples;

    internal int CommandSamples => HasWindows ? Sampling.CommandSamples : RateHz / LeastCommandRateHz;

    internal double CommandS => (double)CommandSamples / RateHz;

    /// <summary>From one granted request to the next: a whole number of commands.</summary>
    internal int HopSamples => HasWindows ? Sampling.HopSamples : CommandSamples;

    internal double HopS => (double)HopSamples / RateHz;

    /// <summary>
    /// Every sample, behind a fourth-order Butterworth band-pass. The request that stands is granted, and a command sent,
    /// at least every 10 ms. No recurrence measure is computed.
    /// </summary>
    /// <param name="rateHz">From 100 to 2000. The input is resampled to it, unless it has that rate.</param>
    /// <param name="lowHz">The bottom of the band.</param>
    /// <param name="highHz">The top of the band: at most 45% of <paramref name="rateHz"/>, and of the input's rate.</param>
    public static Chain Samples(int rateHz, double lowHz, double highHz) => new(ChainKind.Samples, rateHz, lowHz, highHz);

    internal void Validate(SettingsCheck check)
    {
        check.Range(Inputs, 1, MostInputs);
        check.Range(RateHz, LeastRateHz, MostRateHz);
        check.Range(HighHz, 0.2, MostBandShare * RateHz, "45% of its rate");
        check.Range(LowHz, 0.1, HighHz - 0.1);
        check.Range(HistorySamples, 1, MostHistorySamples);
        check.Range(PulseLeadS ?? 0.01, 0.01, 0.1, name: nameof(PulseLeadS));
        check.That(!(TimesPulses && HasWindows), "pulse_lead_s", "is set, and only a sample chain can time pulses");
    }

    /// <summary>The path of one input, whose samples come at <paramref name="inputRateHz"/>.</summary>
    internal FrontEnd CreateFrontEnd(double inputRateHz, ControllerConfiguration configuration)
    {
        if (Resampler.Supports(inputRateHz) && HighHz > MostBandShare * inputRateHz * 1.002)
        {
            throw new InputException(FormattableString.Invariant(
                $"the policy reads up to {HighHz:0.###} Hz, which a signal at {inputRateHz:0.###} Hz does not hold. Record at ")
                + FormattableString.Invariant($"{Math.Ceiling(HighHz / MostBandShare)} Hz or more."));
        }

        IBandPass? bandPass = Kind switch
        {
            ChainKind.Windows => new LowDelayBandPass(inputRateHz, configuration.NotchedHz, configuration.NotchTremorBand),
            ChainKind.PaperWindows => new PaperBandPass(),
            _ when HighPassOnly => new BiquadCascade([Biquad.HighPass(LowHz, RateHz)], RateHz, settlingS: 1 / LowHz, delayAtHz: 20),
            _ => BandPass ? new ButterworthBandPass(LowHz, HighHz, RateHz) : null,
        };
        int windowSamples = HasWindows ? configuration.Recurrence.WindowSamples : HistorySamples;

        // The canceller follows a steady train, and timed pulses are none.
        bool hasTrain = configuration.NotchedHz > 0 && (!TimesPulses || configuration.ArtefactHz is not null) && !Rectifies;
        bool cancels = hasTrain && (!HasWindows || (CancelsPulses && configuration.ArtefactHz is null));
        var resampler = new Resampler(inputRateHz, RateHz, HighHz, isShort: TimesPulses);
        return new FrontEnd(resampler, bandPass, windowSamples, HopSamples, flatSpansGaps: !HasWindows)
        {
            Canceller = !cancels ? null : new ArtefactCanceller(
                configuration.NotchedHz, inputRateHz, HighHz, configuration.ArtefactHz is null ? configuration.Stimulation.AmplitudeMa : null),
            Ecg = configuration.RemoveEcg is { } ecg && ecg.Chain == Filters ? new EcgRemover(ecg, RateHz) : null,
        };
    }
}

internal enum ChainKind
{
    Windows,
    PaperWindows,
    Samples,
}
