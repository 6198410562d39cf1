using DbsController.Firmware.Signal;

namespace DbsController.Firmware.Control.Titrate;

/// <summary>
/// The current through an episode, as a share of the full one: a learned holding current that is always being eased off, and a
/// part that answers whatever tremor shows. Tremor that stirs undoes the easing, so only its absence ends the episode.
/// Levels are in the unit of <see cref="TremorFeatureTrack.Level"/>.
/// </summary>
internal sealed class Titration(TitrateSettings settings)
{
    public const double LeastHolding = 0.25;

    // However quiet the rest, tremor is not chased below what this resting level would allow.
    private const double LeastRestLevel = 0.11;

    // Within an episode the current answers this much under the tolerated level, and between episodes a start needs this much over it.
    private const double AnswerMargin = 0.045, StartMargin = 0.025;

    // The sign of tremor that undoes the easing: the level's excess, and the detector's score, which also knows the harmonic.
    // At 1 it stops the easing, and beyond that it restores the holding current.
    private const double SignAtTolerance = 1.75, SignPerLevel = 8, SignPerScore = 1.75;

    // The holding current learns only once the first dose has taken effect, and not while it is being eased off.
    private const double SettlingS = 3, LearnsAbove = 0.85;
    private const double RisesPerS = 0.88, FallsPerS = 0.07, MostLearnedExcess = 0.3;

    // What is left of the last reading after each window that holds an artefact.
    private const double KeptInDoubt = 0.7;

    // From 1, the whole holding current, to 0, no episode.
    private double _kept;
    private double _ageS, _excess, _stirS;

    // Faint signs start nothing in someone whom the detector has yet to see tremble.
    private bool _hasSeenTremor;

    /// <summary>It is carried from one episode to the next.</summary>
    public double Holding { get; private set; } = settings.FirstHolding;

    /// <summary>The <paramref name="level"/> is null for an artefact.</summary>
    public double Update(bool seesTremor, double? level, double restLevel, double score)
    {
        double? over = level - (settings.Tolerance * Math.Max(restLevel, LeastRestLevel));
        _excess = over is null ? KeptInDoubt * _excess : Math.Clamp(over.Value + AnswerMargin, 0, 1);
        if (_kept > 0)
        {
            Ease(seesTremor, SignAtTolerance + (SignPerLevel * over) + (SignPerScore * Math.Clamp(score, -1, 1)) ?? 0);
            Learn();
        }
        else if (seesTremor || (_hasSeenTremor && Stirs(over)))
        {
            (_kept, _hasSeenTremor) = (1, true);
            _ageS = _stirS = 0;
        }

        // A patient who needs more current to hold tremor down needs more to push it down, too.
        return _kept > 0 ? Math.Min((Holding * _kept) + (settings.Gain * (0.45 + Holding) * _excess), 1) : 0;
    }

    /// <summary>Ends the episode, and keeps the holding current.</summary>
    public void Reset() => _kept = _excess = _stirS = 0;

    // A cumulative sum. Tremor that creeps in, or returns as the last dose wears off, is too faint for the detector at first.
    private bool Stirs(double? over)
    {
        _stirS = over is null ? 0 : Math.Max(_stirS + (Sampling.HopS * Math.Min(over.Value - StartMargin, 0.85)), 0);
        return _stirS > settings.StirS;
    }

    // No episode ends while the detector still sees tremor.
    private void Ease(bool seesTremor, double sign)
    {
        double step = Sampling.HopS / settings.EaseS;
        _kept = Math.Min(_kept + (step * (Math.Max(sign, 0) - 1)), 1);
        _kept = seesTremor ? Math.Max(_kept, Math.Min(step, 1)) : _kept;
        _ageS += Sampling.HopS;
    }

    private void Learn()
    {
        if (_ageS > SettlingS && _kept > LearnsAbove)
        {
            double changePerS = (RisesPerS * Math.Min(_excess, MostLearnedExcess)) - FallsPerS;
            Holding = Math.Clamp(Holding + (Sampling.HopS * changePerS), LeastHolding, 1);
        }
    }
}
