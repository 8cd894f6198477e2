# FEATURES=vendored-z3 compiles Z3 from source, with CMake and a C++ compiler, in place of the pinned one.
FEATURES ?=
FLAGS = --locked $(if $(FEATURES),--features polystat/$(FEATURES))

VERSION = $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
HOST = $(shell rustc -vV | sed -n 's/^host: //p')
DIST = polystat-$(VERSION)-$(HOST)
TARGET = $(or $(CARGO_TARGET_DIR),target)

# PROFILED=1 makes a faster binary: it is compiled twice, and learns from a run in between. Needs rustup and Maven.
# Both builds must name the target. It is part of each function's symbol, by which the profile is looked up.
PROFILE = $(abspath $(TARGET)/polystat.profdata)
OPTIMIZED = $(if $(PROFILED),CARGO_BUILD_TARGET=$(HOST) RUSTFLAGS="$(RUSTFLAGS) -Cprofile-use=$(PROFILE)")
POLYSTAT = $(TARGET)/$(if $(PROFILED),$(HOST)/)release/polystat
PREPARED = deps $(if $(PROFILED),$(PROFILE))

.PHONY: run test bench build install lint docs dist wheel deps compare-eo conformance compare-java fuzz-eo fuzz-phi fuzz-java fuzz-python differential ecosystem recall

# Analyzes samples/, as .polystat.conf says.
run: build
	$(POLYSTAT)

test: deps
	cargo test --workspace $(FLAGS)

build: $(PREPARED)
	$(OPTIMIZED) cargo build --release -p polystat $(FLAGS)

install: $(PREPARED)
	$(OPTIMIZED) cargo install --path crates/polystat --target-dir $(TARGET) $(FLAGS)

$(PROFILE): Cargo.lock $(shell find crates translators eo-std -name '*.rs' -path '*/src/*') | deps
	scripts/profile $@ $(PROJECTS) $(FLAGS)

lint: deps
	cargo fmt --all --check
	cargo clippy --workspace --all-targets $(FLAGS) -- -D warnings

# Rewrites the parts of the manual that come from the binary.
docs: deps
	POLYSTAT_WRITE_DOCS=1 cargo test -p polystat --test cli $(FLAGS) -- docs::generated

# Compares our XMIR and our speed with the EO project's parser, which Maven fetches.
EO_VERSION ?= 0.23.19
EO_SOURCES ?= ../shared/eo/j2eo-output
compare-eo:
	cargo bench --locked -p polystat-eo --bench reference -- $(EO_VERSION) $(abspath $(EO_SOURCES))

# Checks the models, Lombok's members and the translation of compiled code against the real things. Needs a JDK and Maven.
CONFORMANCE = cargo run --locked -p polystat-conformance --example conformance --
LOMBOK_VERSION = 1.18.42
conformance: build
	$(CONFORMANCE) java-models
	$(CONFORMANCE) python-models
	$(CONFORMANCE) compiled $(POLYSTAT)
	mvn -B -q dependency:copy -Dartifact=org.projectlombok:lombok:$(LOMBOK_VERSION) -DoutputDirectory=$(TARGET)/lombok
	$(CONFORMANCE) lombok $(TARGET)/lombok/lombok-$(LOMBOK_VERSION).jar

# Compares our parser with that of the JDK in JAVA_HOME, on every Java file under these folders.
JAVA_SOURCES ?= samples tests
compare-java:
	$(CONFORMANCE) parser $(JAVA_SOURCES)

# Fuzzes the two EO parsers and the XMIR reader, each for this long.
FUZZ_SECONDS ?= 600
FUZZ_SEED ?= 1
fuzz-eo:
	FUZZ_SECONDS=$(FUZZ_SECONDS) FUZZ_SEED=$(FUZZ_SEED) cargo test --locked --release -p polystat-eo --test eo -- --nocapture fuzz

# Fuzzes the parsers of φ-calculus for as long.
fuzz-phi:
	FUZZ_SECONDS=$(FUZZ_SECONDS) FUZZ_SEED=$(FUZZ_SEED) cargo test --locked --release -p polystat-phi --test phi -- --nocapture fuzz

# Fuzzes the Java front end for as long.
fuzz-java:
	FUZZ_SECONDS=$(FUZZ_SECONDS) FUZZ_SEED=$(FUZZ_SEED) cargo test --locked --release -p polystat-java --test front_end -- --nocapture fuzz

# Fuzzes the Python front end for as long.
fuzz-python:
	FUZZ_SECONDS=$(FUZZ_SECONDS) FUZZ_SEED=$(FUZZ_SEED) cargo test --locked --release -p polystat-python --test front_end -- --nocapture fuzz

# Compares our findings with what generated programs do when they run. Java needs a JDK.
DIFFERENTIAL_LANGUAGE ?= java
DIFFERENTIAL_PROGRAMS ?= 2000
DIFFERENTIAL_SEED ?= 1
differential: build
	cargo run --locked -p polystat-differential --example differential -- $(POLYSTAT) $(DIFFERENTIAL_LANGUAGE) \
		--programs $(DIFFERENTIAL_PROGRAMS) --seed $(DIFFERENTIAL_SEED) --least-share 0.88

# Analyzes the pinned real projects, keeps their SARIF in OUT, and lists what changed since the run kept in SINCE.
PROJECTS ?= $(TARGET)/projects
OUT ?= $(TARGET)/ecosystem
ECOSYSTEM = cargo run --locked -p polystat-ecosystem --example ecosystem --
ecosystem: build
	scripts/fetch-projects $(PROJECTS)
	$(ECOSYSTEM) changes $(POLYSTAT) $(PROJECTS) --out $(OUT) $(if $(SINCE),--since $(SINCE))

# Plants defects in those projects, runs them, and prints the share found. Needs JDK 17.
LIBRARIES ?= $(TARGET)/libraries
RECALL_FLAGS ?= --least-share 0.9
recall: build
	scripts/fetch-projects $(PROJECTS)
	scripts/fetch-libraries $(LIBRARIES)
	$(ECOSYSTEM) recall $(POLYSTAT) $(PROJECTS) --libraries $(LIBRARIES) $(RECALL_FLAGS)

# Times Polystat beside its baselines. PARTS may name some of: jdk cache hadoop libraries django small scaling.
SHARED ?= ../shared
bench: build
	cargo run --locked -p polystat-bench --example bench -- $(POLYSTAT) $(PARTS) \
		--projects $(PROJECTS) --many $(or $(MANY),$(PROJECTS)) --parse-only $(SHARED)/tools/ParseOnly.java --work $(TARGET)/bench

# A release archive: the binary, the licences, the manual, the shell completions and the Maven plugin's source.
dist: build
	rm -rf $(TARGET)/dist/$(DIST)
	mkdir -p $(TARGET)/dist/$(DIST)/completions
	cp -R $(POLYSTAT) README.md LICENSE docs samples $(TARGET)/dist/$(DIST)
	cp crates/z3/LICENSE-Z3 $(TARGET)/dist/$(DIST)
	mkdir $(TARGET)/dist/$(DIST)/maven-plugin
	cp -R integrations/maven/pom.xml integrations/maven/src $(TARGET)/dist/$(DIST)/maven-plugin
	$(POLYSTAT) completions bash > $(TARGET)/dist/$(DIST)/completions/polystat.bash
	$(POLYSTAT) completions fish > $(TARGET)/dist/$(DIST)/completions/polystat.fish
	$(POLYSTAT) completions zsh > $(TARGET)/dist/$(DIST)/completions/_polystat
	tar -czf $(TARGET)/dist/$(DIST).tar.gz -C $(TARGET)/dist $(DIST)

# A wheel that holds the binary, for any Python on this platform.
MATURIN_VERSION = 1.16.0
MATURIN = $(TARGET)/maturin-$(MATURIN_VERSION)
wheel: $(PREPARED)
	test -x $(MATURIN)/bin/maturin || python3 -m pip install --quiet --target $(MATURIN) maturin==$(MATURIN_VERSION)
	$(OPTIMIZED) $(MATURIN)/bin/maturin build --release --out $(TARGET)/dist $(if $(FEATURES),--features $(FEATURES))

deps:
	@$(if $(filter vendored-z3,$(FEATURES)),true,scripts/install-tools)
