apiVersion: apps/v1
kind: Deployment
metadata:
  name: dispatch-api
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: dispatch, app.kubernetes.io/component: api}
  template:
    metadata:
      labels: {app.kubernetes.io/name: dispatch, app.kubernetes.io/component: api}
    spec:
      containers:
        - name: dispatch
          env:
            - {name: Dispatch__Role, value: Api}
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 4Gi}
          # Requests still arrive for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              sleep: {seconds: 5}
---
apiVersion: v1
kind: Service
metadata:
  name: dispatch
spec:
  selector: {app.kubernetes.io/name: dispatch, app.kubernetes.io/component: api}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: dispatch-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: dispatch, app.kubernetes.io/component: api}
