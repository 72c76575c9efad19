apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: tailrun
resources: [coordinator.yaml, worker.yaml, autoscaler.yaml]
images:
  # Set newName to where you pushed the image.
  - { name: tailrun, newName: tailrun, newTag: 1.1.0 }
