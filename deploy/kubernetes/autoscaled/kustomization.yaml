# The base, with KEDA choosing the number of workers.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: snellgrid
resources: [../base, keda.yaml]
patches:
  - target: { kind: Deployment, name: worker }
    patch: '[{ "op": "remove", "path": "/spec/replicas" }]'
