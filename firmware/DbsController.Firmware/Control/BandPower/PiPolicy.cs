using DbsController.Firmware.Configuration;
using DbsController.Firmware.Signal;

namespace DbsController.Firmware.Control.BandPower;

/// <summary>The error is the band's distance from the set point in units of <see cref="SpanUv"/>, and 1 is full amplitude.</summary>
internal sealed record PiSettings : BandSettings
{
    public double? SetPointUv { get; set; }

    public double? SpanUv { get; set; }

    public double ProportionalGain { get; set; } = 1;

    public double IntegralGainPerS { get; set; } = 0.3;

    public override bool HasLevels() => SetPointUv is not null && SpanUv is not null;

    public override IPolicy CreatePolicy(double amplitudeMa) => new PiPolicy(this, amplitudeMa);

    public override void Validate(SettingsCheck check)
    {
        base.Validate(check);
        check.Range(SetPointUv ?? 0, 0, MostUv, name: nameof(SetPointUv));
        check.Range(SpanUv ?? MostUv, 1e-30, MostUv, name: nameof(SpanUv));
        check.Range(ProportionalGain, 0, 1000);
        check.Range(IntegralGainPerS, 0, 1000);
    }
}

/// <summary>Proportional-integral control of a band's level.</summary>
internal sealed class PiPolicy(PiSettings settings, double amplitudeMa) : IPolicy
{
    private readonly BandMeter _meter = settings.CreateMeter();
    private readonly double _setPointUv = settings.SetPointUv!.Value, _spanUv = settings.SpanUv!.Value;
    private double _integral;

    public static PolicyDefinition<PiSettings> Tremor { get; } =
        BandSettings.Define<PiSettings>("pi", _ => 0, _ => []) with
        {
            Curve = new(
                [PolicyCurve.Amplitude, "set_point_uv*", "proportional_gain", "integral_gain_per_s"],
                [
                    [0.86, 1.23, 3.9, 0.32],
                    [0.94, 1.02, 2.43, 0.34],
                    [0.98, 0.87, 0.67, 0.35],
                    [0.99, 0.79, 1.58, 0.69],
                    [1, 0.73, 0.84, 0.37],
                    [1, 0.65, 2.24, 0.3],
                ]),
        };

    public static PolicyDefinition<PiSettings> Beta { get; } = Tremor with
    {
        Name = "pi-beta",
        Curve = new(
            [PolicyCurve.Amplitude, "set_point_uv*", "proportional_gain", "integral_gain_per_s"],
            [[0.8, 1.3, 3.66, 0.41], [0.8, 1.03, 3.5, 0.4], [0.8, 0.91, 2.19, 0.27]]),
    };

    public StimulationRequest Decide(in Observation observation)
    {
        double levelUv = _meter.RmsUv(observation.WindowUv);

        // Bounding the error and the integral keeps an artefact, or a long saturation, from winding it up.
        double error = Math.Clamp((levelUv - _setPointUv) / _spanUv, -1, 1);
        _integral = Math.Clamp(_integral + settings.IntegralGainPerS * error * Sampling.HopS, 0, 1);
        return new StimulationRequest(
            amplitudeMa * Math.Clamp(settings.ProportionalGain * error + _integral, 0, 1), levelUv, _setPointUv);
    }

    public void Reset() => _integral = 0;
}
