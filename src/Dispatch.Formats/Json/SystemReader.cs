using Dispatch.Core.Model;
using Dispatch.Core.Validation;

namespace Dispatch.Formats.Json;

/// <summary>Reads and validates a system in JSON: the object that a job request has under "system".</summary>
public static class SystemReader
{
    public static Parsed<PowerSystem> Read(ReadOnlyMemory<byte> json) =>
        Bound<PowerSystem>.Read(json).Validate(json, RequestValidation.ValidateSystem);
}
