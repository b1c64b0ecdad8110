ARG PYTHON_IMAGE=python:3.12-slim

FROM ${PYTHON_IMAGE} AS build
RUN python -m venv /opt/trolleywire
ENV PATH=/opt/trolleywire/bin:$PATH PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
# The dependencies have a layer of their own, which outlasts changes to the code.
COPY pyproject.toml .
RUN python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" \
    > requirements.txt && pip install --requirement requirements.txt
COPY . .
RUN pip install --no-deps .

FROM ${PYTHON_IMAGE}
RUN useradd --uid 10001 --create-home trolleywire
COPY --from=build /opt/trolleywire /opt/trolleywire
ENV PATH=/opt/trolleywire/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/trolleywire
ENTRYPOINT ["trolleywire"]
CMD ["--help"]
