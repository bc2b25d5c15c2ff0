site_name: dormouse
site_description: Automatic sleep scoring for mice and rats
use_directory_urls: false  # so that the site can be read from a folder, with no server
theme:
  name: material
  font: false  # the default fonts are fetched from the network
  palette: {primary: blue grey}
  features: [navigation.sections]
extra: {generator: false}
extra_css: [manual.css]
markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.highlight
  - pymdownx.superfences
nav:
  - Overview: index.md
  - Guide:
      - guide/first-steps.md
      - guide/choosing-a-model.md
      - guide/correcting.md
      - guide/training.md
      - guide/comparing.md
      - guide/cohort.md
      - guide/live.md
      - guide/python.md
      - guide/troubleshooting.md
      - guide/glossary.md
  - Reference:
      - reference/installing.md
      - reference/commands.md
      - reference/warnings.md
      - reference/formats.md
      - reference/joining.md
      - reference/labels.md
      - reference/signal-quality.md
      - reference/checks.md
      - reference/importing.md
      - reference/review.md
      - reference/live.md
      - reference/datasets.md
      - reference/models.md
      - The models:
          - reference/models/general.md
          - reference/models/segway.md
          - reference/models/mcs.md
          - reference/models/ssann.md
          - reference/models/rawcnn.md
          - reference/models/spindle.md
      - reference/auto-calibration.md
      - reference/training.md
      - reference/networks.md
      - reference/verdict.md
      - reference/analysis.md
      - reference/experiments.md
      - reference/studies.md
      - reference/scorers.md
      - reference/statistics.md
      - reference/cluster.md
      - reference/simulator.md
      - reference/python.md
      - reference/cpp.md
  - Evidence:
      - evidence/general.md
      - evidence/real-signal.md
      - evidence/simulated.md
      - evidence/dirty-signal.md
      - evidence/simulator.md
      - evidence/warnings.md
      - evidence/papers.md
      - evidence/imported.md
      - evidence/speed.md
  - Develop:
      - develop/architecture.md
      - develop/adding-a-classifier.md
      - develop/adding-a-format.md
      - develop/adding-a-study.md
      - develop/writing-the-manual.md
