# What API nodes and workers have in common. The kustomization applies it to both deployments.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: node
spec:
  template:
    metadata:
      # The usual scrape job for annotated pods copies their labels, so this gives the job="dispatch" that the alert rules expect.
      labels: {job: dispatch}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: dispatch
          image: dispatch-service
          envFrom:
            - secretRef: {name: dispatch}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 2
            failureThreshold: 60
          # Liveness does not ask the database, so an outage takes nodes out of service without restarting them.
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        # Large uploads and downloads pass through here.
        - {name: tmp, emptyDir: {}}
