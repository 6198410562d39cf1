using DbsController.Firmware.Configuration;
using DbsController.Firmware.Signal;

namespace DbsController.Firmware.Control.BandPower;

internal sealed record DualThresholdSettings : BandSettings
{
    public double? LowerUv { get; set; }

    public double? UpperUv { get; set; }

    /// <summary>How long the band must stay past a threshold; clinically 1.2 to 2 s.</summary>
    public double OnsetS { get; set; } = 1.2;

    /// <summary>From the floor to full amplitude; clinically minutes.</summary>
    public double RiseS { get; set; } = 60;

    public double FallS { get; set; } = 300;

    /// <summary>The least amplitude, as a share of the full one. Slow ramps cannot start from nothing in time.</summary>
    public double Floor { get; set; } = 0.75;

    public override bool HasLevels() => LowerUv is not null && UpperUv is not null;

    public override IPolicy CreatePolicy(double amplitudeMa) => new DualThresholdPolicy(this, amplitudeMa);

    public override void Validate(SettingsCheck check)
    {
        base.Validate(check);
        check.Range(LowerUv ?? 0, 0, MostUv, name: nameof(LowerUv));
        check.Range(UpperUv ?? MostUv, LowerUv ?? 0, MostUv, name: nameof(UpperUv));
        check.Range(OnsetS, 0, 600);
        check.Range(RiseS, Sampling.HopS, 3600);
        check.Range(FallS, Sampling.HopS, 3600);
        check.Range(Floor, 0, 1);
    }
}

/// <summary>The amplitude creeps up while the band is over the upper threshold, down while under the lower, and holds between.</summary>
internal sealed class DualThresholdPolicy(DualThresholdSettings settings, double amplitudeMa) : IPolicy
{
    private readonly BandMeter _meter = settings.CreateMeter();
    private readonly double _lowerUv = settings.LowerUv!.Value, _upperUv = settings.UpperUv!.Value;
    private Persistence _over = new(settings.OnsetS), _under = new(settings.OnsetS);
    private double _position;

    public static PolicyDefinition<DualThresholdSettings> Tremor { get; } =
        BandSettings.Define<DualThresholdSettings>("dual-threshold", settings => settings.OnsetS, settings => [("lower", settings.LowerUv ?? 0)]) with
        {
            Curve = new(
                ["lower_uv*", "upper_uv*", "onset_s", "rise_s", "fall_s", "floor", PolicyCurve.Amplitude],
                [
                    [1, 1.4, 0.11, 1.5, 4.28, 0.04, 0.78],
                    [0.75, 1.2, 0, 2.12, 16.51, 0.02, 0.7],
                    [0.72, 1.06, 0.15, 1.61, 14.51, 0.22, 0.8],
                    [0.77, 1, 0.07, 2.22, 10.87, 0.48, 0.99],
                    [0.71, 1.02, 0.22, 2.33, 13.93, 0.47, 0.96],
                    [0.66, 1, 0.1, 2.39, 15.97, 0.44, 1],
                ]),
        };

    public static PolicyDefinition<DualThresholdSettings> Beta { get; } = Tremor with
    {
        Name = "dual-threshold-beta",
        Curve = Tremor.Curve with
        {
            Points =
            [
                [0.8, 1.41, 0.09, 2.06, 24.05, 0.03, 0.56],
                [0.71, 1.39, 0.23, 0.91, 21.95, 0.17, 0.57],
                [0.76, 1.23, 0, 1.59, 23.59, 0.16, 0.61],
                [0.92, 1.11, 0.12, 0.88, 13.15, 0.57, 0.73],
            ],
        },
    };

    public StimulationRequest Decide(in Observation observation)
    {
        double levelUv = _meter.RmsUv(observation.WindowUv);
        _position += _over.Holds(levelUv > _upperUv) ? Sampling.HopS / settings.RiseS : 0;
        _position -= _under.Holds(levelUv < _lowerUv) ? Sampling.HopS / settings.FallS : 0;
        _position = Math.Clamp(_position, 0, 1);
        return new StimulationRequest(amplitudeMa * (1 - (1 - settings.Floor) * (1 - _position)), levelUv, _upperUv);
    }

    // The amplitude took minutes to find, so it outlasts a gap.
    public void Reset()
    {
        _over.Reset();
        _under.Reset();
    }
}
