using DbsController.Firmware.Configuration;

namespace DbsController.Firmware.Control.BandPower;

internal sealed record SingleThresholdSettings : BandSettings
{
    public double? ThresholdUv { get; set; }

    /// <summary>How long the band must stay over the threshold; clinically 0.2 to 0.5 s.</summary>
    public double OnsetS { get; set; } = 0.4;

    public double StopS { get; set; } = 0.4;

    public double BlankingS { get; set; } = 0.55;

    public override bool HasLevels() => ThresholdUv is not null;

    public override IPolicy CreatePolicy(double amplitudeMa) => new SingleThresholdPolicy(this, amplitudeMa);

    public override void Validate(SettingsCheck check)
    {
        base.Validate(check);
        check.Range(ThresholdUv ?? 0, 0, MostUv, name: nameof(ThresholdUv));
        check.Range(OnsetS, 0, 600);
        check.Range(StopS, 0, 600);
        check.Range(BlankingS, 0, 60);
    }
}

/// <summary>Full amplitude while the band is over one threshold, and none while it is under.</summary>
internal sealed class SingleThresholdPolicy(SingleThresholdSettings settings, double amplitudeMa) : IPolicy
{
    private readonly BandMeter _meter = settings.CreateMeter();
    private readonly double _thresholdUv = settings.ThresholdUv!.Value;
    private Blanking _blanking = new(settings.BlankingS);
    private Persistence _over = new(settings.OnsetS), _under = new(settings.StopS);
    private bool _on;

    public static PolicyDefinition<SingleThresholdSettings> Tremor { get; } =
        BandSettings.Define<SingleThresholdSettings>("single-threshold", settings => settings.OnsetS, _ => []) with
        {
            Curve = new(
                [PolicyCurve.Amplitude, "threshold_uv*", "onset_s", "stop_s", "blanking_s"],
                [
                    [0.74, 0.82, 0.57, 0.51, 0.39],
                    [0.84, 0.82, 0.1, 0, 0.12],
                    [0.83, 0.76, 0.1, 0.41, 0.05],
                    [0.9, 0.57, 0.12, 0.45, 0.39],
                    [0.88, 0.54, 0.08, 0.38, 0.3],
                    [0.95, 0.57, 0.06, 1.43, 0.57],
                ]),
        };

    public static PolicyDefinition<SingleThresholdSettings> Beta { get; } = Tremor with
    {
        Name = "single-threshold-beta",
        Curve = Tremor.Curve with
        {
            Points =
            [
                [0.74, 1.19, 0.35, 0, 0.6],
                [0.55, 0.61, 0.6, 0, 0.42],
                [0.66, 0.89, 0.09, 2.75, 0.44],
                [0.68, 0.71, 0.19, 4.17, 0.21],
            ],
        },
    };

    public StimulationRequest Decide(in Observation observation)
    {
        double levelUv = _meter.RmsUv(observation.WindowUv);
        if (!_blanking.Covers(observation))
        {
            (bool starts, bool stops) = (_over.Holds(levelUv > _thresholdUv), _under.Holds(levelUv <= _thresholdUv));
            _on = starts || (_on && !stops);
        }

        return new StimulationRequest(_on ? amplitudeMa : 0, levelUv, _thresholdUv);
    }

    public void Reset()
    {
        _over.Reset();
        _on = false;
    }
}
