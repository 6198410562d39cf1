using DbsController.Firmware.Control.Fast;
using DbsController.Firmware.Signal;

namespace DbsController.Firmware.Control.Titrate;

/// <summary>Detects tremor, then gives the least current that keeps it down for as long as easing off brings it back.</summary>
internal sealed class TitratePolicy(TitrateSettings settings, double amplitudeMa, int windowSamples) : IPolicy
{
    private readonly TremorFeatureTrack _features = new(settings, windowSamples);
    private readonly TremorSwitch _detector = new(settings.Switching());
    private readonly Titration _titration = new(settings);
    private Responsiveness _response;

    public static PolicyDefinition<TitrateSettings> Definition { get; } = new()
    {
        Name = "titrate",
        Json = TitrateJson.Default,
        IgnoresMeasures = true,
        Reads = _ => Chain.Windows with { CancelsPulses = true },
        Create = (settings, loop) => new TitratePolicy(settings, loop.Stimulation.AmplitudeMa, loop.Recurrence.WindowSamples),
        Curve = new(
            [PolicyCurve.Amplitude, "stir_s", "tolerance", "gain", "ease_s"],
            [
                [0.9, 0.35, 2.2, 2.85, 16],
                [0.97, 0.28, 1.87, 2.85, 19.3],
                [1, 0.21, 1.52, 3.6, 21],
                [1, 0.2, 1.35, 3.6, 21],
                [1, 0.2, 1.2, 3.6, 21],
                [1, 0.15, 1.05, 3, 25],
            ]),
        Validate = (settings, check) => settings.Validate(check),
        IsCalibrated = settings => settings.TremorHz > 0 && settings.Baseline is not null,
        Delay = settings => new PolicyDelay
        {
            WindowS = (double)TremorMeter.LongSamples / Sampling.RateHz,
            ConfirmationS = Persistence.DelayS(Math.Ceiling((settings.OnsetS / Sampling.HopS) - 1e-6) * Sampling.HopS),
        },
        Display = settings => new PolicyDisplay("Tremor score")
        {
            Band = (settings.TremorHz - TremorMeter.SearchHz, settings.TremorHz + TremorMeter.SearchHz),
        },
    };

    public StimulationRequest Decide(in Observation observation)
    {
        _features.Measure(observation.WindowUv);
        double score = settings.Score(_features.Values);
        bool seesTremor = _detector.Update(observation.TimeS, _features.IsClean ? score : null);
        _response.Update(seesTremor, _features.IsClean ? _features.Size : 0);

        // Easing off is a test of whether the current was holding tremor down. Where it holds nothing down, the detector suffices.
        double share = seesTremor ? 1 : 0;
        if (_response.Yields && settings.EaseS > 0)
        {
            share = _titration.Update(seesTremor, _features.IsClean ? _features.Level : null, _features.RestLevel, score);
        }
        else
        {
            _titration.Reset();
        }

        _features.Follow(inEpisode: share > 0, seesTremor && score > settings.StartScore);
        return new StimulationRequest(share * amplitudeMa, score, settings.StartScore);
    }

    // What was learned of the patient outlasts a gap.
    public void Reset()
    {
        _detector.Reset();
        _titration.Reset();
        _response.Reset();
    }
}
