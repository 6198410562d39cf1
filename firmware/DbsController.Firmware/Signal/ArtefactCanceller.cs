using System.Numerics;
using System.Runtime.InteropServices;

namespace DbsController.Firmware.Signal;

/// <summary>
/// Subtracts the stimulation's harmonics from the raw samples, wherever sampling has folded them. A notch rings at every ramp, and
/// in the beta band that ringing is a burst. This scales its harmonics with the commanded amplitude instead, and an extended Kalman
/// filter learns their sizes and follows the stimulator's true phase and rate. It also learns how late the
/// pulses follow a command. While the amplitude is 0, samples pass unchanged.
/// </summary>
internal sealed class ArtefactCanceller
{
    // The first harmonics are always followed, since they fix the phase; the next ones only if they fold into the band.
    private const int FirstHarmonics = 8;

    // Variances gained in a second: by the phase in radians, the rate in radians a second, and a harmonic against its own size.
    private const double PhaseDrift = 1e-5, RateDrift = 1e-6, SizeDrift = 1e-5;

    // How wrong the stated rate may be, and how far over the signal the artefact.
    private const double RateError = 0.003, LargestArtefact = 5000;

    // Until the sizes are known the rate and the lag are learned badly, so they stay loose for about this much stimulation.
    private const double SettlingS = 0.4;

    // The amplitude in the signal is a weighted mean of the commands of these last seconds.
    private const double LongestLagS = 0.012, LagStepS = 0.002, LagWeightVariance = 0.1;

    // An error of this many standard deviations means that the pulses have restarted or changed, and the sizes are learned again.
    private const double SurpriseSigmas = 7, NoiseS = 0.25;
    private const double FirstTrialS = 0.5, LostVariance = 30;

    private readonly double _rateHz, _rateVariance;
    private readonly double? _fullMa;
    private readonly int[] _harmonics;
    private readonly Complex[] _sizesUv;
    private readonly DelayLine _shares;
    private readonly int _lagSamples;
    private readonly double[] _lagWeights;

    // The state is each size's two parts, the lags' weights, and the errors of the phase and of the rate, which are corrected at once.
    private readonly int _lags, _phase, _rate;
    private readonly double[][] _covariance;
    private readonly double[] _row, _spread;
    private readonly Complex _statedStep;
    private Complex _rotor = Complex.One, _step;
    private double _share, _previousUv = double.NaN, _noiseVariance, _quietVariance, _looseness = 1, _trialSamples;
    private int _untilQuiet;
    private long _sinceUpdate, _sinceStart, _noiseSamples;
    private bool _knowsSizes;

    /// <summary>With <paramref name="fullMa"/>, the pulses are the loop's own. Without it they are another stimulator's, and always on.</summary>
    public ArtefactCanceller(double stimulationHz, double rateHz, double bandTopHz, double? fullMa)
    {
        (_fullMa, _share) = (fullMa, fullMa is null ? 1 : 0);
        List<int> harmonics = [];
        for (int number = 1; number <= Sampling.Harmonics; number++)
        {
            if (number <= FirstHarmonics || Sampling.Fold(number * stimulationHz, rateHz) <= bandTopHz)
            {
                harmonics.Add(number);
            }
        }

        (_rateHz, _harmonics, _sizesUv) = (rateHz, [.. harmonics], new Complex[harmonics.Count]);
        _lagSamples = Math.Max((int)Math.Round(LagStepS * rateHz), 1);
        _lagWeights = new double[fullMa is null ? 0 : (int)Math.Round(LongestLagS * rateHz / _lagSamples)];
        _shares = new DelayLine(_lagWeights.Length * _lagSamples + 2);
        _shares.Push((float)_share);
        _lags = 2 * harmonics.Count;
        _phase = _lags + _lagWeights.Length;
        _rate = _phase + 1;
        int padded = FixedOrder.Padded(_rate + 1, Vector<double>.Count);
        (_row, _spread, _covariance) = (new double[_rate + 1], new double[padded], new double[_rate + 1][]);
        for (int i = 0; i <= _rate; i++)
        {
            _covariance[i] = new double[padded];
        }

        // Rounded to float, so that a last-digit difference between maths libraries cannot reach the filter.
        (double sine, double cosine) = double.SinCosPi(2 * stimulationHz / rateHz);
        _step = _statedStep = Turned(new Complex((float)cosine, (float)sine), 0);
        _trialSamples = FirstTrialS * rateHz;
        _rateVariance = Square(2 * Math.PI * stimulationHz * RateError);
    }

    /// <summary>Tells it the loop's amplitude during the next samples.</summary>
    public void Expect(double amplitudeMa) => _share = _fullMa is not { } fullMa ? 1 : amplitudeMa > 0 ? amplitudeMa / fullMa : 0;

    /// <summary>Lets a sample go by that cannot be trusted.</summary>
    public void Skip() => (_previousUv, _sinceUpdate) = (double.NaN, _sinceUpdate + 1);

    public float Filter(float sampleUv)
    {
        // The filter works on steps between samples, in which an LFP is nearly white and has no offset.
        double stepUv = sampleUv - _previousUv, artefactUv = 0;
        _sinceUpdate++;
        _shares.Push((float)_share);
        _untilQuiet = _share > 0 ? _shares.Samples.Length : Math.Max(_untilQuiet - 1, 0);
        if (_untilQuiet > 0 && _noiseVariance > 0 && !double.IsNaN(stepUv))
        {
            Predict();
            stepUv = Correct(stepUv);
            artefactUv = Artefact();
            StartOverIfLost();
        }

        if (!double.IsNaN(stepUv))
        {
            double weight = Math.Max(1.0 / ++_noiseSamples, 1 / (NoiseS * _rateHz));
            _noiseVariance += weight * (Square(stepUv) - _noiseVariance);
            _quietVariance += _untilQuiet > 0 ? 0 : weight * (Square(stepUv) - _quietVariance);
        }

        _previousUv = sampleUv;
        return (float)(sampleUv - artefactUv);
    }

    private static Span<Vector<double>> Vectors(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    private static double Square(double value) => value * value;

    private static double Power(Complex value) => Square(value.Real) + Square(value.Imaginary);

    /// <summary>Turns a phasor by a small angle, and restores its unit length.</summary>
    private static Complex Turned(Complex phasor, double radians)
    {
        Complex turned = phasor * new Complex(1, radians);
        return turned / Math.Sqrt(Power(turned));
    }

    private static Complex Raised(Complex phasor, long exponent)
    {
        Complex result = Complex.One;
        for (; exponent > 0; exponent >>= 1, phasor *= phasor)
        {
            result = (exponent & 1) == 1 ? result * phasor : result;
        }

        return result;
    }

    /// <summary>Brings the state up to this sample, across any time without stimulation.</summary>
    private void Predict()
    {
        double seconds = _knowsSizes ? _sinceUpdate / _rateHz : 0;
        _rotor *= Raised(_step, _sinceUpdate);
        _sinceUpdate = 0;
        for (int i = 0; i <= _rate; i++)
        {
            _covariance[_phase][i] += seconds * _covariance[_rate][i];
        }

        foreach (double[] row in _covariance)
        {
            row[_phase] += seconds * row[_rate];
        }

        _covariance[_phase][_phase] += seconds * PhaseDrift;
        double loosened = _looseness / (SettlingS * _rateHz);
        _looseness = _looseness > 1e-12 ? _looseness - loosened : 0;
        _covariance[_rate][_rate] += seconds * RateDrift + loosened * _rateVariance;
        for (int i = _lags; i < _phase; i++)
        {
            _covariance[i][i] += seconds * SizeDrift + loosened * LagWeightVariance;
        }

        for (int i = 0; i < _lags; i++)
        {
            _covariance[i][i] += seconds * SizeDrift * (Power(_sizesUv[i / 2]) + _noiseVariance);
        }
    }

    /// <summary>Learns from one step of the signal, and returns that step without the artefact.</summary>
    private double Correct(double stepUv)
    {
        Complex before = _rotor * Complex.Conjugate(_step);
        (double share, double previousShare, double fullUv, double previousFullUv) = (Share(age: 0), Share(age: 1), 0, 0);
        _row[_phase] = 0;
        for (int k = 0; k < _harmonics.Length; k++)
        {
            Complex now = Raised(_rotor, _harmonics[k]), then = Raised(before, _harmonics[k]), change = share * now - previousShare * then;
            (_row[2 * k], _row[2 * k + 1]) = (change.Real, -change.Imaginary);
            _row[_phase] -= _harmonics[k] * (change * _sizesUv[k]).Imaginary;
            fullUv += (now * _sizesUv[k]).Real;
            previousFullUv += (then * _sizesUv[k]).Real;
        }

        for (int lag = 0; lag < _lagWeights.Length; lag++)
        {
            _row[_lags + lag] = Difference(lag, age: 0) * fullUv - Difference(lag, age: 1) * previousFullUv;
        }

        stepUv -= share * fullUv - previousShare * previousFullUv;
        double variance = ExpectedVariance();
        if (!_knowsSizes || Square(stepUv) > Square(SurpriseSigmas) * variance)
        {
            ForgetSizes();
            variance = ExpectedVariance();
        }

        double weight = stepUv / variance, inverse = 1 / variance;
        for (int k = 0; k < _harmonics.Length; k++)
        {
            _sizesUv[k] += weight * new Complex(_spread[2 * k], _spread[2 * k + 1]);
        }

        for (int lag = 0; lag < _lagWeights.Length; lag++)
        {
            _lagWeights[lag] = Math.Clamp(_lagWeights[lag] + weight * _spread[_lags + lag], -0.5, 1.5);
        }

        _rotor = Turned(_rotor, weight * _spread[_phase]);
        _step = Turned(_step, weight * _spread[_rate] / _rateHz);
        Span<Vector<double>> spread = Vectors(_spread);
        for (int i = 0; i <= _rate; i++)
        {
            Span<Vector<double>> row = Vectors(_covariance[i]);
            var own = new Vector<double>(_spread[i]);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] -= own * spread[j] * inverse;
            }
        }

        // Scaled to the signal's own variance, however unsure the prediction was.
        return stepUv * Math.Sqrt(_noiseVariance * inverse);
    }

    /// <summary>The variance of the prediction's error. Leaves the covariance times the row in <see cref="_spread"/>.</summary>
    private double ExpectedVariance()
    {
        // The covariance is symmetric, so its rows serve as columns, and each lane adds in the same order on every processor.
        Span<Vector<double>> spread = Vectors(_spread);
        spread.Clear();
        for (int i = 0; i <= _phase; i++)
        {
            Span<Vector<double>> column = Vectors(_covariance[i]);
            var weight = new Vector<double>(_row[i]);
            for (int j = 0; j < spread.Length; j++)
            {
                spread[j] += column[j] * weight;
            }
        }

        double variance = 0;
        for (int i = 0; i <= _rate; i++)
        {
            variance += _spread[i] * _row[i];
        }

        return Math.Max(variance, 0) + _noiseVariance;
    }

    /// <summary>It can lock onto a wrong rate, and then leaves far more than the signal has between stimulations. Each try gets longer.</summary>
    private void StartOverIfLost()
    {
        if (++_sinceStart < _trialSamples || _quietVariance == 0 || _noiseVariance < LostVariance * _quietVariance)
        {
            return;
        }

        Array.Clear(_sizesUv);
        Array.Clear(_lagWeights);
        _step = _statedStep;
        _noiseVariance = _quietVariance;
        _knowsSizes = false;
        _looseness = 1;
        _sinceStart = 0;
        _trialSamples *= 1.3;
    }

    private void ForgetSizes()
    {
        for (int i = 0; i <= _rate; i++)
        {
            double variance = i < _lags ? _noiseVariance * Square(LargestArtefact / Square(_harmonics[i / 2])) : _covariance[i][i];
            Array.Clear(_covariance[i]);
            _covariance[i][i] = i == _phase ? 0 : variance;
        }

        _knowsSizes = true;
    }

    private double Artefact()
    {
        double sumUv = 0;
        for (int k = 0; k < _harmonics.Length; k++)
        {
            sumUv += (_sizesUv[k] * Raised(_rotor, _harmonics[k])).Real;
        }

        return Share(age: 0) * sumUv;
    }

    /// <summary>The amplitude in the sample of this age, as a share of the full one.</summary>
    private double Share(int age)
    {
        double share = _shares.Samples[^(age + 1)];
        for (int lag = 0; lag < _lagWeights.Length; lag++)
        {
            share += _lagWeights[lag] * Difference(lag, age);
        }

        return share;
    }

    private double Difference(int lag, int age) => _shares.Samples[^(age + 1 + (lag + 1) * _lagSamples)] - _shares.Samples[^(age + 1)];
}
