using DbsController.Firmware.Signal;

namespace DbsController.Firmware.Control.Titrate;

/// <summary>
/// Whether tremor yields to stimulation. It is taken to, until strong tremor outlasts <see cref="MostS"/>, as happens in a
/// recording or with too little current. It does again once strong tremor has come and gone sooner.
/// </summary>
internal struct Responsiveness
{
    // A false call is short too, but seldom strong for the least of these times.
    private const double LeastS = 2.3, MostS = 6.1;

    // A share of the patient's usual tremor.
    private const double Strong = 0.64;

    private double _strongS, _longestS;
    private bool _resists;

    public readonly bool Yields => !_resists;

    /// <summary>The <paramref name="size"/> is 1 in the usual tremor.</summary>
    public void Update(bool seesTremor, double size)
    {
        // A weak moment counts against the time, and does not wipe it.
        _strongS = Math.Clamp(_strongS + (size > Strong ? Sampling.HopS : -Sampling.HopS), 0, 2 * MostS);
        if (seesTremor)
        {
            _longestS = Math.Max(_longestS, _strongS);
            _resists |= _longestS > MostS;
        }
        else if (_longestS > 0)
        {
            _resists &= _longestS is < LeastS or > MostS;
            Reset();
        }
    }

    /// <summary>Forgets the present call, and keeps the verdict.</summary>
    public void Reset() => _strongS = _longestS = 0;
}
