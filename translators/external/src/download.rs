//! Downloads a jar from a Maven repository. It stays in memory until it has passed every check.

use std::fmt;
use std::io::Read;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use reqwest::blocking::{Client, Response};
use reqwest::{StatusCode, Url};
use ring::digest::{self, Algorithm};

use crate::{Artifact, jar};

/// Where polystat-cli downloads j2eo from.
const DEFAULT_REPOSITORY: &str = "https://search.maven.org/remotecontent?filepath=";

const MAX_JAR_BYTES: u64 = 512 << 20;
const MAX_CHECKSUM_BYTES: u64 = 4 << 10;
/// How long a server may stay silent.
const PATIENCE: Duration = Duration::from_secs(30);

/// The checksum files to try. Every repository has the first; some have dropped it for the others.
const CHECKSUMS: [(&str, &Algorithm); 3] =
    [("sha1", &digest::SHA1_FOR_LEGACY_USE_ONLY), ("sha256", &digest::SHA256), ("sha512", &digest::SHA512)];

/// An address to which an artifact's path is appended.
pub struct Repository {
    address: String,
    /// The user chose it, so a jar may come from nowhere else.
    pub(crate) is_named: bool,
}

/// The file is not the one that was published, which is no reason to look for another.
#[derive(Debug)]
pub(crate) struct WrongChecksum(&'static str);

impl fmt::Display for WrongChecksum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the file does not match its published .{} checksum", self.0)
    }
}

impl std::error::Error for WrongChecksum {}

impl Repository {
    /// With no address it is Maven Central.
    pub fn new(named: Option<&str>) -> Result<Self> {
        let address = named.unwrap_or(DEFAULT_REPOSITORY);
        let is_web = Url::parse(address).is_ok_and(|url| matches!(url.scheme(), "http" | "https"));
        ensure!(is_web, "the Maven repository must be an http or https address");
        let address = if address.ends_with(['/', '=']) { address.to_owned() } else { format!("{address}/") };
        Ok(Self { address, is_named: named.is_some() })
    }

    /// The address for Maven, with no password. `None` if it takes the path in a query, which Maven cannot write.
    pub(crate) fn for_maven(&self) -> Option<String> {
        Url::parse(&self.address).ok().filter(|url| url.query().is_none()).map(without_credentials)
    }

    /// `progress` is told the bytes that have arrived, and those expected.
    pub(crate) fn download(&self, artifact: &Artifact, progress: &dyn Fn(u64, Option<u64>)) -> Result<Vec<u8>> {
        let url = Url::parse(&format!("{}{}", self.address, artifact.maven_path()))?;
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
        let mut published = Vec::new();
        response.take(MAX_CHECKSUM_BYTES).read_to_end(&mut published).with_context(context)?;
        let published = String::from_utf8_lossy(&published);
        let actual: String =
            digest::digest(algorithm, bytes).as_ref().iter().map(|byte| format!("{byte:02x}")).collect();
        // Some files have the jar's name beside the sum.
        let matches = published.split_whitespace().any(|word| word.eq_ignore_ascii_case(&actual));
        ensure!(matches, WrongChecksum(extension));
        return Ok(());
    }
    bail!("the server publishes no checksum for it")
}
