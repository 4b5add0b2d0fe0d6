# Two API nodes and two workers. They need a PostgreSQL database and a secret named dispatch; see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [api.yaml, worker.yaml]
patches:
  - path: node.yaml
    target: {kind: Deployment}
images:
  - name: dispatch-service
    newName: registry.example.com/dispatch-service
    newTag: 1.0.0
