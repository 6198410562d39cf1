namespace DbsController.Firmware.Control.Burst;

/// <summary>Full amplitude during each burst of a band, decided at every sample.</summary>
internal sealed class BurstPolicy : IPolicy
{
    // An envelope changes little in this many samples, so the running percentile takes only one of them.
    private const int SamplesPerLevel = 10;

    private readonly BurstEnvelope _envelope;
    private readonly RunningPercentile? _running;
    private readonly double _amplitudeMa, _stopShare;
    private readonly int _shortestBurst, _shortestOn, _lockOut;
    private double _thresholdUv;
    private long _above;
    private int _untilLevel = SamplesPerLevel, _untilFree;
    private bool _on;

    public BurstPolicy(BurstSettings settings, double amplitudeMa)
    {
        _envelope = new BurstEnvelope(settings.IsFitted ? settings.Learned!.Taps : null, settings.AveragingS);
        _thresholdUv = settings.ThresholdUv ?? settings.Learned!.At(settings.ThresholdPercentile);
        _running = settings.ThresholdUv is null && settings.RunningWindowS > 0 ? StartRunning(settings) : null;
        _amplitudeMa = amplitudeMa;
        _stopShare = 1 - settings.Hysteresis;
        _shortestBurst = BurstSettings.Samples(settings.ShortestBurstS);
        _shortestOn = BurstSettings.Samples(settings.ShortestOnS);
        _lockOut = BurstSettings.Samples(settings.LockOutS);
    }

    public static PolicyDefinition<BurstSettings> Definition { get; } = new()
    {
        Name = "burst",
        Json = BurstJson.Default,
        Reads = settings => settings.Chain,
        Create = (settings, loop) => new BurstPolicy(settings, loop.Stimulation.AmplitudeMa),
        Curve = new(
            [PolicyCurve.Amplitude, "threshold_percentile", "hysteresis", "shortest_burst_s", "shortest_on_s"],
            [
                [0.77, 62.63, 0.11, 0, 0],
                [0.76, 57.01, 0.02, 0.07, 0.34],
                [0.69, 66.68, 0.57, 0, 0.42],
                [0.78, 70.86, 0.5, 0.05, 1.12],
            ]),
        Validate = (settings, check) => settings.Validate(check),
        IsCalibrated = settings => settings.IsCalibrated,

        // A change is half way through a window after half its length, and through the fitted filter after its lag.
        Delay = settings => new PolicyDelay
        {
            WindowS = settings.IsFitted ? 2 * settings.LagS : 0,
            AveragingS = settings.AveragingS,
            ConfirmationS = settings.ShortestBurstS,
        },
        Display = settings => new PolicyDisplay(settings.BandLowHz >= 10 && settings.BandHighHz <= 40 ? "Beta envelope" : "Envelope", "µV")
        {
            Band = (settings.BandLowHz, settings.BandHighHz),
            StopShare = 1 - settings.Hysteresis,
        },
    };

    public StimulationRequest Decide(in Observation observation)
    {
        float envelopeUv = _envelope.Next(observation.WindowUv);
        if (_running is not null && !float.IsNaN(envelopeUv) && --_untilLevel == 0)
        {
            _running.Add(envelopeUv);
            (_thresholdUv, _untilLevel) = (_running.Value, SamplesPerLevel);
        }

        _above = envelopeUv > _thresholdUv ? _above + 1 : 0;
        _untilFree = Math.Max(_untilFree - 1, 0);
        if (_untilFree == 0 && (_on ? envelopeUv <= _stopShare * _thresholdUv : _above > _shortestBurst))
        {
            _on = !_on;
            _untilFree = _on ? _shortestOn : _lockOut;
        }

        return new StimulationRequest(_on ? _amplitudeMa : 0, envelopeUv, _thresholdUv);
    }

    // The running window took a minute to fill, so it outlasts a gap. A gap that stops stimulation starts a lock-out.
    public void Reset()
    {
        _envelope.Reset();
        (_on, _above, _untilFree) = (false, 0, _on ? _lockOut : _untilFree);
    }

    /// <summary>The window starts out holding the calibration's values, spread evenly through it by the golden ratio.</summary>
    private static RunningPercentile StartRunning(BurstSettings settings)
    {
        float[] initial = new float[BurstSettings.Samples(settings.RunningWindowS) / SamplesPerLevel];
        for (int i = 0; i < initial.Length; i++)
        {
            initial[i] = (float)settings.Learned!.At(100 * (i * 0.6180339887498949 % 1));
        }

        return new RunningPercentile(initial, settings.ThresholdPercentile);
    }
}
