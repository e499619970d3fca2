// Unpacks programs that are made for other systems under .cache/, for an emulator or another C library to run.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, python } from './peers.js';

/** @type {(command: string, args: string[]) => string} */
const run = (command, args) => execFileSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

/**
 * Unpacks `packages` of another Debian release, with all that they depend on, from the mirror that this machine uses.
 * @param {string} release
 * @param {string} architecture
 * @param {string[]} packages
 * @returns {string} the folder that stands for `/`
 */
export function debianRoot(release, architecture, packages) {
  return cached(`debian-${release}-${architecture}`, packages, (root) => {
    const main = ['Origin: Debian', 'Label: Debian', 'Component: main'];
    const [mirror] = run('apt-get', ['indextargets', '--format', '$(REPO_URI)', ...main]).split('\n');
    const state = join(root, 'apt');
    for (const folder of ['lists/partial', 'archives/partial', 'none'])
      mkdirSync(join(state, folder), { recursive: true });
    const signedBy = 'signed-by=/usr/share/keyrings/debian-archive-keyring.gpg';
    writeFileSync(join(state, 'sources.list'), `deb [${signedBy}] ${mirror} ${release} main\n`);
    writeFileSync(join(state, 'status'), '');
    const settings = [
      ...[`Dir::State=${state}`, `Dir::State::status=${state}/status`, `Dir::Cache=${state}`],
      ...[`Dir::Etc::SourceList=${state}/sources.list`, `Dir::Etc::SourceParts=${state}/none`],
      ...[`APT::Architecture=${architecture}`, `APT::Architectures=${architecture}`],
    ].flatMap((setting) => ['-o', setting]);
    run('apt-get', [...settings, '-qq', 'update']);
    run('apt-get', [...settings, '-qq', 'install', '--download-only', '--no-install-recommends', ...packages]);
    for (const name of readdirSync(join(state, 'archives')).filter((each) => each.endsWith('.deb'))) {
      run('dpkg-deb', ['--extract', join(state, 'archives', name), root]);
    }
    rmSync(state, { recursive: true });
    if (!readdirSync(root).includes('lib')) symlinkSync('usr/lib', join(root, 'lib'));
  });
}

/**
 * Installs conda-forge's `packages` for a `platform` such as `win-64`.
 * @param {string} platform
 * @param {string[]} packages
 * @returns {string} their prefix
 */
export function conda(platform, packages) {
  const folder = cached(`conda-${platform}`, packages, (target) => {
    const settings = ['--yes', '--quiet', '--override-channels', '--channel=conda-forge', `--platform=${platform}`];
    const places = [`--root-prefix=${join(target, 'mamba')}`, `--prefix=${join(target, 'prefix')}`];
    try {
      run('micromamba', ['create', ...settings, ...places, ...packages]);
    } catch (cause) {
      throw new Error(`Cannot install ${packages.join(' and ')}. That needs micromamba on the path.`, { cause });
    }
  });
  return join(folder, 'prefix');
}

/**
 * Unpacks the wheel that PyPI has for a `platform` such as `musllinux_1_2_aarch64`.
 * @param {string} requirement
 * @param {string} platform
 * @returns {string} its folder
 */
export function wheel(requirement, platform) {
  return cached(`wheel-${platform}`, [requirement], (target) => {
    const settings = ['--quiet', '--no-deps', '--only-binary=:all:', `--platform=${platform}`, `--target=${target}`];
    run(python('pip', ['pip']), ['-m', 'pip', 'install', ...settings, requirement]);
  });
}
