# Needs the secret `snellgrid`, with the keys `token` and `redis-password`; docs/deploy.md shows how to make it.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: snellgrid
resources: [redis.yaml, coordinator.yaml, worker.yaml]
labels:
  - pairs: { app.kubernetes.io/name: snellgrid }
    includeSelectors: true
images:
  # Add `newName` for the registry that you pushed the image to.
  - { name: snellgrid, newTag: 0.1.0 }
patches:
  - path: common.yaml
    target: { kind: Deployment }
