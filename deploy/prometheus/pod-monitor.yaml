# For the Prometheus Operator, which does not read the pods' annotations. Apply it in the pods' namespace, with whatever labels
# your Prometheus selects monitors by.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: dispatch
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: dispatch}
  # The pods' label "job" gives job="dispatch", which alerts.yml expects.
  jobLabel: job
  podMetricsEndpoints:
    - port: http
