using System.Numerics;
using System.Text.Json.Serialization;
using DbsController.Firmware.Configuration;

namespace DbsController.Firmware.Control.Titrate;

/// <summary>
/// The sizes of one patient's readings at calibration. They turn a reading into features without a unit, which mean the same
/// in every patient, so that one set of weights serves all.
/// </summary>
internal sealed record TremorBaseline
{
    public const int Features = 11;

    /// <summary>The places of two features that titration reads too.</summary>
    public const int Size = 4, Flanks = 8;

    private const double LeastUv = 1e-30, MostUv = 1e15;

    /// <summary>The usual peak in tremor, against which artefacts are judged.</summary>
    [JsonRequired]
    public double PeakUv { get; set; }

    /// <summary>The median level at rest.</summary>
    [JsonRequired]
    public double RestUv { get; set; }

    /// <summary>The median level in tremor.</summary>
    [JsonRequired]
    public double TremorUv { get; set; }

    [JsonRequired]
    public double RestFlankUv { get; set; }

    /// <summary>The 90th percentiles at rest of the brief, middle, long and sustained amplitudes.</summary>
    [JsonRequired]
    public double[] RestCeilingsUv { get; set; } = [];

    /// <summary>The mean harmonic in tremor: its parts in and out of phase with the fundamental.</summary>
    [JsonRequired]
    public double[] HarmonicUv { get; set; } = [];

    /// <summary>The RMS at rest of the brief, middle and long harmonics.</summary>
    [JsonRequired]
    public double[] RestHarmonicsUv { get; set; } = [];

    /// <summary>
    /// Each feature is bounded, so that none can decide alone. <paramref name="drift"/> is the recent resting level over
    /// <see cref="RestUv"/>.
    /// </summary>
    public void Describe(in TremorReading reading, double drift, Span<double> features)
    {
        features[0] = Math.Min(reading.Brief.Uv / RestCeilingsUv[0], 2.5);
        features[1] = Math.Min(reading.Middle.Uv / RestCeilingsUv[1], 2.5);
        features[2] = Math.Min(reading.Long.Uv / RestCeilingsUv[2], 2.5);
        features[3] = Math.Min(reading.SustainedUv / RestCeilingsUv[3], 2.5);
        features[Size] = Math.Min(reading.Long.Uv / TremorUv, 1.3);
        features[5] = Locked(reading.Brief.HarmonicUv, RestHarmonicsUv[0]);
        features[6] = Locked(reading.Middle.HarmonicUv, RestHarmonicsUv[1]);
        features[7] = Locked(reading.Long.HarmonicUv, RestHarmonicsUv[2]);
        features[Flanks] = Math.Min(reading.FlankUv / RestFlankUv, 3);
        features[9] = drift;
        features[10] = RestUv / TremorUv;
    }

    public void Validate(SettingsCheck check)
    {
        check.Range(PeakUv, LeastUv, MostUv);
        check.Range(RestUv, LeastUv, MostUv);
        check.Range(TremorUv, 1.01 * RestUv, MostUv, "it must exceed rest_uv");
        check.Range(RestFlankUv, LeastUv, MostUv);
        check.Each(RestCeilingsUv, 4, LeastUv, MostUv);
        check.Each(HarmonicUv, 2, -MostUv, MostUv);
        check.Each(RestHarmonicsUv, 3, LeastUv, MostUv);
    }

    // The log-likelihood ratio of the patient's own harmonic against none, in Gaussian noise. It is 0 for a tremor without one.
    private double Locked(Complex seenUv, double noiseUv)
    {
        (double along, double across) = (HarmonicUv[0], HarmonicUv[1]);
        double excess = (along * ((2 * seenUv.Real) - along)) + (across * ((2 * seenUv.Imaginary) - across));
        return Math.Clamp(excess / (noiseUv * noiseUv), -4, 4);
    }
}
