# docs/deployment.md says which secrets to make first.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: patchtide
resources: [settings.yaml, api.yaml, ingest.yaml, controller.yaml, worker.yaml]
images:
  # Where you pushed the image.
  - { name: patchtide, newName: registry.example.org/patchtide, newTag: 0.1.0 }
