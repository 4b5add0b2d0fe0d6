using System.Text;
using Dispatch.Core.Model;
using Dispatch.Core.Validation;
using Dispatch.Formats.BuiltIn;
using Dispatch.Formats.Json;

namespace Dispatch.TestSupport;

/// <summary>Scenarios from requests that are meant to be valid. Each method throws with the faults where one is not.</summary>
public static class Requests
{
    public static Scenario Parse(string json) => Valid(RequestReader.Read<JobRequest>(Encoding.UTF8.GetBytes(json)).Validate());

    public static Scenario ParseEvaluation(string json) =>
        Valid(RequestReader.Read<EvaluationRequest>(Encoding.UTF8.GetBytes(json)).Validate());

    public static Scenario Load(string path) => Parse(File.ReadAllText(path));

    /// <summary>A built-in system at its usual demand, with the system inline so that the peers can read the request too.</summary>
    public static Scenario BuiltIn(string id, SolverOptions? options = null)
    {
        var builtIn = Find(id);
        return Validate(new JobRequest { System = builtIn.System, DemandMw = builtIn.UsualDemandMw, Solver = options });
    }

    public static Scenario Validate(JobRequest request) =>
        Valid(RequestValidation.Validate(request, request.System ?? Find(request.SystemId).System));

    private static BuiltInSystem Find(string? id) =>
        BuiltInSystems.Find(id ?? "") ?? throw new ArgumentException($"No system is named {id}.", nameof(id));

    private static Scenario Valid(Parsed<Scenario> parsed) =>
        parsed.Value
            ?? throw new InvalidDataException(string.Join('\n', parsed.Faults.Select(fault => $"{fault.Pointer}: {fault.Detail}")));
}
