//! Downloads a jar from a Maven repository. It stays in memory until it has passed every check.

use std::io::Read;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use reqwest::blocking::{Client, Response};
use reqwest::{StatusCode, Url};
use ring::digest::{self, Algorithm};

use crate::{Artifact, jar};

/// Where polystat-cli downloads j2eo from.
pub const DEFAULT_REPOSITORY: &str = "https://search.maven.org/remotecontent?filepath=";

const MAX_JAR_BYTES: u64 = 512 << 20;
const MAX_CHECKSUM_BYTES: u64 = 4 << 10;
/// How long a server may stay silent.
const PATIENCE: Duration = Duration::from_secs(30);

/// The checksum files to try. Every repository has the first; some have dropped it for the others.
const CHECKSUMS: [(&str, &Algorithm); 3] =
    [("sha1", &digest::SHA1_FOR_LEGACY_USE_ONLY), ("sha256", &digest::SHA256), ("sha512", &digest::SHA512)];

/// An address to which an artifact's path is appended.
pub struct Repository(String);

impl Repository {
    pub fn new(address: &str) -> Result<Self> {
        let is_web = Url::parse(address).is_ok_and(|url| matches!(url.scheme(), "http" | "https"));
        ensure!(is_web, "the Maven repository must be an http or https address");
        Ok(Self(if address.ends_with(['/', '=']) { address.to_owned() } else { format!("{address}/") }))
    }

    /// `progress` is told the bytes that have arrived, and those expected.
    pub(crate) fn download(&self, artifact: &Artifact, progress: &dyn Fn(u64, Option<u64>)) -> Result<Vec<u8>> {
        let url = Url::parse(&format!("{}{}", self.0, artifact.maven_path()))?;
        let fetch = || -> Result<Vec<u8>> {
            let client = client(&url)?;
            let bytes = read_body(get(&client, url.as_str())?.context("the server has no such file (404)")?, progress)?;
            verify(&client, &url, &bytes)?;
            jar::check_bytes(&bytes)?;
            Ok(bytes)
        };
        fetch().with_context(|| without_credentials(url.clone()))
    }
}

fn client(url: &Url) -> Result<Client> {
    // This fails only if a provider is installed already.
    #[expect(deprecated, reason = "it lacks post-quantum key exchange, and what we download is public")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let builder = Client::builder().user_agent(concat!("polystat/", env!("CARGO_PKG_VERSION"))).timeout(PATIENCE);
    Ok(builder.https_only(url.scheme() == "https").build()?)
}

fn without_credentials(mut url: Url) -> String {
    let _ = (url.set_username(""), url.set_password(None));
    url.into()
}

/// The answer, or nothing if the file is not there.
fn get(client: &Client, url: &str) -> Result<Option<Response>> {
    let response = client.get(url).send().map_err(reqwest::Error::without_url)?;
    match response.status() {
        StatusCode::OK => Ok(Some(response)),
        StatusCode::NOT_FOUND => Ok(None),
        status => bail!("the server answered {status}"),
    }
}

fn read_body(mut response: Response, progress: &dyn Fn(u64, Option<u64>)) -> Result<Vec<u8>> {
    let expected = response.content_length();
    let (mut bytes, mut chunk) = (Vec::new(), vec![0; 64 << 10]);
    loop {
        let size = expected.unwrap_or(0).max(bytes.len() as u64);
        ensure!(size <= MAX_JAR_BYTES, "the file is larger than the limit of {} MiB", MAX_JAR_BYTES >> 20);
        match response.read(&mut chunk).with_context(|| format!("the download was cut after {} bytes", bytes.len()))? {
            0 => return Ok(bytes),
            count => bytes.extend_from_slice(&chunk[..count]),
        }
        progress(bytes.len() as u64, expected);
    }
}

fn verify(client: &Client, url: &Url, bytes: &[u8]) -> Result<()> {
    for (extension, algorithm) in CHECKSUMS {
        let context = || format!("cannot get its .{extension} checksum");
        let Some(response) = get(client, &format!("{url}.{extension}")).with_context(context)? else { continue };
        let mut published = String::new();
        response.take(MAX_CHECKSUM_BYTES).read_to_string(&mut published).with_context(context)?;
        let actual: String =
            digest::digest(algorithm, bytes).as_ref().iter().map(|byte| format!("{byte:02x}")).collect();
        // Some files have the jar's name beside the sum.
        let matches = published.split_whitespace().any(|word| word.eq_ignore_ascii_case(&actual));
        ensure!(matches, "the file does not match its published .{extension} checksum");
        return Ok(());
    }
    bail!("the server publishes no checksum for it")
}
