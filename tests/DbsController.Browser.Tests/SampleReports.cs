using DbsController.Cli.Tests;
using DbsController.EventRelated.Tests.Synthetic;

namespace DbsController.Browser.Tests;

/// <summary>Makes each kind of report through the real command line, from small simulated input that the kinds share.</summary>
public sealed class SampleReports : IDisposable
{
    // Each line runs in one folder, which @ stands for. A line is run once, however many kinds need it.
    private const string Patient = "simulate --policy off --minutes 4 --export --out @patient";
    private const string Calibration = "calibrate @patient/patient.csv --channel LFP --profile fast --out @patient.json";
    private const string Calibrated = "@patient/patient.csv --channel LFP --config @patient.json";
    private const string Cohort = "target simulate --patients 3 --trajectories 1 --misses 0 --depths 30 --seconds 1.5 --out @cohort";
    private const string Model = "target train @cohort/lfp.csv --method power --classifier ldc --out @model.json";

    private static readonly Dictionary<string, (string Report, string[] Lines)> Recipes = new()
    {
        ["simulate"] = ("simulate/report.html", ["simulate --minutes 2 --out @simulate"]),
        ["calibrate"] = ("patient.calibration.html", [Patient, Calibration]),
        ["replay"] = ("replay/report.html", [Patient, Calibration, $"replay {Calibrated} --out @replay"]),
        ["inspect"] = ("look/report.html", [Patient, "inspect @patient/patient.csv --channel LFP --out @look"]),
        ["replay-burst"] = ("burst/report.html", [Patient, "replay @patient/patient.csv --channel LFP --policy burst --out @burst"]),
        ["hil"] = ("hil/report.html", [Patient, Calibration, $"hil {Calibrated} --seconds 40 --unpaced --out @hil"]),
        ["stream"] = ("live/report.html",
            [Patient, Calibration, "play @patient/patient.csv --channel LFP --speed 200 | stream --stdin --rate 1000 --config @patient.json --out @live"]),
        ["simulate-phase"] = ("locked/report.html", ["simulate --policy phase --minutes 1 --out @locked"]),
        ["sweep"] = ("sweep/report.html", ["sweep simulate --seed 3 --rate 200 --out @sweep"]),
        ["compare"] = ("compare/report.html", ["compare --patients 2 --minutes 2 --policy paper --policy fast --out @compare"]),
        ["compare-recording"] = ("rivals/report.html",
            [Patient, "compare @patient/patient.csv --channel LFP --policy fast --policy single-threshold --out @rivals"]),
        ["target-locate"] = ("locate/report.html", [Cohort, "target locate @cohort --out @locate"]),
        ["target-evaluate"] = ("evaluate/report.html",
            [Cohort, "target evaluate @cohort/lfp.csv --method power --classifier ldc,knn --out @evaluate"]),
        ["target-classify"] = ("sites/report.html", [Cohort, Model, "target classify @cohort/p01-t1 --model @model.json --out @sites"]),
        ["target-classify-recording"] = ("site/report.html",
            [Cohort, Model, "target classify @cohort/p01-t1/lfp/central-015.edf --model @model.json --out @site"]),
        ["erp-align"] = ("align/report.html", ["erp align @epochs.npy --rate 250 --out @align"]),
        ["erp-classify"] = ("classify/report.html", ["erp classify @epochs.npy --labels @labels.csv --permutations 19 --out @classify"]),
    };

    private readonly TempFolder _temp = new();
    private readonly HashSet<string> _done = [];

    public SampleReports() =>
        PlantedPoles.Of([PlantedPoles.At(0.4), PlantedPoles.At(0.7)], trials: 24, channels: 6, samples: 128, seed: 1).Save(_temp.Root);

    public static TheoryData<string> Kinds => [.. Recipes.Keys];

    /// <summary>Returns the report's path.</summary>
    public string Make(string kind)
    {
        foreach (string line in Recipes[kind].Lines.Where(line => !_done.Contains(line)))
        {
            if (line.Split(" | ") is [string from, string into])
            {
                Dbs.Pipes(Words(from), Words(into));
            }
            else
            {
                Dbs.Succeeds(Words(line));
            }

            _done.Add(line);
        }

        return _temp[Recipes[kind].Report];
    }

    public void Dispose() => _temp.Dispose();

    private string[] Words(string command) => [.. command.Split(' ').Select(word => word.StartsWith('@') ? _temp[word[1..]] : word)];
}
