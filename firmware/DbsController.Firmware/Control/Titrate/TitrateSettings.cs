using System.Text.Json.Serialization;
using DbsController.Firmware.Configuration;
using DbsController.Firmware.Control.Fast;

namespace DbsController.Firmware.Control.Titrate;

internal sealed record TitrateSettings
{
    /// <summary>Where it is left out, calibration finds it. The policy follows the tremor from there.</summary>
    public double TremorHz { get; set; }

    /// <summary>Scores above it count toward a start, and those below against.</summary>
    public double StartScore { get; set; } = 0.15;

    /// <summary>How long a score of 1 or more must last; a lower one takes longer.</summary>
    public double OnsetS { get; set; } = 0.2;

    /// <summary>The detector no longer sees tremor once the score has stayed under it for <see cref="StopS"/>.</summary>
    public double StopScore { get; set; } = -0.4;

    public double StopS { get; set; } = 1.4;

    /// <summary>The current answers the tremor band's amplitude above this many times its resting one.</summary>
    public double Tolerance { get; set; } = 1.35;

    /// <summary>An episode also starts once the excess over that amplitude adds up to this many seconds of the usual tremor.</summary>
    public double StirS { get; set; } = 0.36;

    /// <summary>How strongly it answers, in full amplitudes for each usual tremor.</summary>
    public double Gain { get; set; } = 4;

    /// <summary>How long the holding current takes to ease off when no tremor stirs. With 0, the detector alone switches the full current.</summary>
    public double EaseS { get; set; } = 9;

    /// <summary>The holding current before any has been learned, as a share of the full one.</summary>
    public double FirstHolding { get; set; } = 0.47;

    /// <summary>One for each of the baseline's features: a logistic regression over many patients, which <c>bench detector</c> fits.</summary>
    public double[] Weights { get; set; } = [0.262, 0.116, 0.205, 0.113, 0.806, 0.03, 0.033, 0.03, -0.184, -0.479, -0.156];

    public double Bias { get; set; } = -0.553;

    /// <summary>What calibration measured.</summary>
    public TremorBaseline? Baseline { get; set; }

    /// <summary>0 where tremor and rest are equally likely, and 1 at odds of 400 to 1.</summary>
    public double Score(ReadOnlySpan<double> features)
    {
        double score = Bias;
        for (int i = 0; i < features.Length; i++)
        {
            score += Weights[i] * features[i];
        }

        return score;
    }

    /// <summary>Tremor is called on and off by the fast policy's rule, without its hold.</summary>
    public FastSettings Switching() => new() { StartScore = StartScore, OnsetS = OnsetS, StopScore = StopScore, StopS = StopS, HoldS = 0 };

    public void Validate(SettingsCheck check)
    {
        if (TremorHz != 0)
        {
            check.Range(TremorHz, 3, 15);
        }

        check.Range(StartScore, -1, 0.99);
        check.Range(OnsetS, 0, 60);
        check.Range(StopScore, -100, StartScore, "start_score");
        check.Range(StopS, 0, 600);
        check.Range(Tolerance, 0.5, 100);
        check.Range(StirS, 0, 600);
        check.Range(Gain, 0, 100);
        check.Range(EaseS, 0, 600);
        check.Range(FirstHolding, Titration.LeastHolding, 1);
        check.Each(Weights, TremorBaseline.Features, -1000, 1000);
        check.Range(Bias, -1000, 1000);
        Baseline?.Validate(check.Within("baseline"));
    }
}

[JsonSerializable(typeof(TitrateSettings))]
internal sealed partial class TitrateJson : JsonSerializerContext;
