"""The station's own TLS certificate. Nobody vouches for it, so a browser warns of it once, until it changes."""

import ipaddress
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from markings.storage.files import write_all
from markings.storage.home import home
from markings.web.listening import Tls

_LIFE = timedelta(days=800)  # Apple's systems take none of over 825 days
_CLOCK_SLACK = timedelta(days=7)  # as a phone's clock may be behind
_RENEW_BEFORE = timedelta(days=60)


class OwnCertificate(NamedTuple):
    """Its files, and the SHA-256 fingerprint by which a person can tell it from another."""

    files: Tls
    fingerprint: str


def own_certificate(addresses: list[str]) -> OwnCertificate:
    """Return a certificate for these IP addresses. The last one is kept if it will do, so that no phone warns again."""
    folder = home() / "network"  # which no backup holds, so that the key stays on this laptop
    certificate_path, key_path = folder / "certificate.pem", folder / "key.pem"
    try:
        certificate = x509.load_pem_x509_certificate(certificate_path.read_bytes())
        key = serialization.load_pem_private_key(key_path.read_bytes(), None)
        will_do = certificate.public_key() == key.public_key() and _is_good_for(certificate, addresses)
    except (OSError, ValueError, TypeError, x509.ExtensionNotFound):
        will_do = False
    if not will_do:
        certificate, key_data = _make(addresses)
        folder.mkdir(0o700, parents=True, exist_ok=True)
        write_all(
            [(key_path, key_data), (certificate_path, certificate.public_bytes(serialization.Encoding.PEM))],
            private=True,
        )
    fingerprint = certificate.fingerprint(hashes.SHA256()).hex(" ").upper()
    return OwnCertificate(Tls(str(certificate_path), str(key_path)), fingerprint)


def _is_good_for(certificate: x509.Certificate, addresses: list[str]) -> bool:
    names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    covered = {str(address) for address in names.get_values_for_type(x509.IPAddress)}
    is_current = certificate.not_valid_before_utc < datetime.now(UTC) < certificate.not_valid_after_utc - _RENEW_BEFORE
    return is_current and covered >= set(addresses)


def _make(addresses: list[str]) -> tuple[x509.Certificate, bytes]:
    """Return a new certificate, and its key as PEM. It is no authority, so trusting it trusts no other site."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, "markings station")])
    own_addresses = [x509.IPAddress(ipaddress.ip_address(each)) for each in dict.fromkeys([*addresses, "127.0.0.1"])]
    start = datetime.now(UTC) - _CLOCK_SLACK
    builder = x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number(), start, start + _LIFE)
    builder = builder.add_extension(x509.SubjectAlternativeName(own_addresses), critical=False)
    builder = builder.add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
    builder = builder.add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
    key_data = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return builder.sign(key, hashes.SHA256()), key_data
