apiVersion: apps/v1
kind: Deployment
metadata:
  name: dispatch-worker
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: dispatch, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: dispatch, app.kubernetes.io/component: worker}
    spec:
      containers:
        - name: dispatch
          env:
            - {name: Dispatch__Role, value: Worker}
          # The limit on CPU also sets how many jobs a worker takes, and how many threads each may use.
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
