# A conda package of the wheel, since conda-forge has no GMime, gumbo or libstemmer to build with.
# After scripts/wheel, run: rattler-build build --recipe packaging/conda --variant python=3.12
context:
  version: "0.2.0"

package:
  name: ldatrain
  version: ${{ version }}

source:
  - path: ../../dist
    use_gitignore: false
  - path: ../../LICENSE

build:
  script: ${{ PYTHON }} -m pip install --no-index --no-deps --find-links . ldatrain==${{ version }}
  dynamic_linking:
    binary_relocation: false

requirements:
  host: [pip, python]
  run:
    - __glibc >=2.28
    - libgcc
    - libzlib
    - numpy >=1.24
    - python
    - scikit-learn >=1.6
    - scipy >=1.10
    - tqdm

tests:
  - script:
      - python -c "import ldatrain; ldatrain.LDA(2).fit(['red fox', 'blue jay'] * 9).save('out')"
      - ldamodel topics --model out

about:
  summary: A fast, reproducible trainer of LDA topic models
  description: The package's dist-info folder has the licences of the libraries that it holds.
  license: Apache-2.0
  license_file: LICENSE
