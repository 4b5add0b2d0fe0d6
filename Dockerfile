FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source

# The project files come first, so that a change of code does not download the packages again.
COPY global.json Directory.Build.props Directory.Packages.props ./
COPY src/PublicApi.props src/
COPY src/Dispatch.Core/Dispatch.Core.csproj src/Dispatch.Core/
COPY src/Dispatch.Formats/Dispatch.Formats.csproj src/Dispatch.Formats/
COPY src/Dispatch.Api/Dispatch.Api.csproj src/Dispatch.Api/
COPY src/Dispatch.Api/Cli/Tool.props src/Dispatch.Api/Cli/
RUN dotnet restore src/Dispatch.Api --use-current-runtime

COPY . .
RUN dotnet publish src/Dispatch.Api --no-restore --use-current-runtime --no-self-contained -p:RunAnalyzers=false --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
RUN install --directory --owner="$APP_UID" --group="$APP_UID" --mode=700 /data
COPY --from=build /app /app
COPY LICENSE /app/
USER $APP_UID
WORKDIR /data
ENV ASPNETCORE_HTTP_PORTS=8080 Dispatch__DataDirectory=/data
EXPOSE 8080

# The image has no curl.
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["bash", "-c", \
  "exec 3<>/dev/tcp/127.0.0.1/$ASPNETCORE_HTTP_PORTS && printf 'GET /health/ready HTTP/1.0\\r\\n\\r\\n' >&3 && grep -q '^HTTP/1.1 200' <&3"]
ENTRYPOINT ["dotnet", "/app/Dispatch.Api.dll"]
