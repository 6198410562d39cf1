namespace DbsController.Firmware.Control.Titrate;

/// <summary>The features of one window after another, about a tremor frequency and a resting level that are followed as they drift.</summary>
internal sealed class TremorFeatureTrack(TitrateSettings settings, int windowSamples)
{
    // The resting level moves by this share with each window, up to this factor.
    private const double DriftStep = 0.01, MostDrift = 4;

    // The frequency is a running mean over windows of tremor, in which the calibration counts for the first few.
    private const int CalibrationWindows = 4, MostWindows = 25;

    // Fainter tremor than this share of the usual says too little of its frequency.
    private const double PlainShare = 0.45;

    // Movement raises the band and its flanks alike. This much of the level goes with each resting size of the flanks.
    private const double LevelPerFlank = 0.05;

    private readonly TremorMeter _meter = new(settings.TremorHz, windowSamples);
    private readonly TremorBaseline _baseline = settings.Baseline!;
    private readonly double[] _values = new double[TremorBaseline.Features];
    private TremorReading _reading;
    private double _drift = 1, _step;
    private int _windows = CalibrationWindows;

    public ReadOnlySpan<double> Values => _values;

    /// <summary>False for an artefact.</summary>
    public bool IsClean => _reading.IsClean;

    /// <summary>The tremor band's amplitude, less what broad activity explains. Its unit is how far the usual tremor raises it.</summary>
    public double Level => (_reading.LevelUv / (_baseline.TremorUv - _baseline.RestUv)) - (LevelPerFlank * (_values[TremorBaseline.Flanks] - 1));

    /// <summary>A slower and steadier amplitude, which is 1 in the usual tremor.</summary>
    public double Size => _values[TremorBaseline.Size];

    /// <summary>What <see cref="Level"/> has lately been at rest.</summary>
    public double RestLevel => _drift * _baseline.RestUv / (_baseline.TremorUv - _baseline.RestUv);

    public double FrequencyHz => settings.TremorHz + (_step * TremorMeter.StepHz);

    public void Measure(ReadOnlySpan<float> window)
    {
        _reading = _meter.Measure(window, _baseline.PeakUv * Math.Max(_drift, 1), (int)Math.Round(_step));
        _baseline.Describe(_reading, _drift, _values);
    }

    /// <summary>Learns from the last window, unless it held an artefact.</summary>
    /// <param name="inEpisode">Whether it may hold tremor, if only what stimulation leaves.</param>
    /// <param name="seesTremor">Whether it surely does.</param>
    public void Follow(bool inEpisode, bool seesTremor)
    {
        if (!IsClean)
        {
            return;
        }

        // A running median. In an episode the flanks stand in for the band, so that tremor is not learned as background.
        bool rises = inEpisode ? _reading.FlankUv > _drift * _baseline.RestFlankUv : _reading.LevelUv > _drift * _baseline.RestUv;
        _drift = Math.Clamp(rises ? _drift * (1 + DriftStep) : _drift / (1 + DriftStep), 1 / MostDrift, MostDrift);
        if (seesTremor && _reading.Long.Uv > PlainShare * _baseline.TremorUv)
        {
            _windows = Math.Min(_windows + 1, MostWindows);
            _step = Math.Clamp(_step + ((_reading.Long.Step - _step) / _windows), -TremorMeter.MostSteps, TremorMeter.MostSteps);
        }
    }
}
