namespace Dispatch.Formats;

public static class MediaTypes
{
    public const string Json = "application/json";
    public const string Matpower = "text/x-matpower";
    public const string Csv = "text/csv";
    public const string Xlsx = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
}
