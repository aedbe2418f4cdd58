// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// What a seller can see of a settlement contract. It pays in the chain's own coin, and its
/// verifier decides by a plain call, since reports are not the seller's business.
abstract contract Escrow {
    struct Terms { bytes32 taskId; bytes32 taskNonce; address buyer; address seller; address token; uint256 amount; uint256 deadlineMs; }
    struct Filing { bytes32 hash; string uri; uint256 atMs; }
    struct Ending { bytes32 reportHash; uint256 settledAtMs; uint256 refundedAtMs; uint8 status; }

    event TaskIntentCreated(bytes32 indexed taskId, bytes32 indexed taskNonce, address indexed buyer, address seller, address token, uint256 amount, uint256 deadlineMs, bytes32 metadataHash, string metadataURI);

    error TaskNotFound();
    error InvalidTaskState();
    error OnlySeller();
    error ProofSubmissionWindowClosed();

    address immutable verifier = msg.sender;

    mapping(bytes32 => Terms) terms;
    /// Its time is that of the funding.
    mapping(bytes32 => Filing) commitments;
    mapping(bytes32 => Filing) proofs;
    mapping(bytes32 => Ending) endings;
    mapping(bytes32 => uint256) minUsage;
    mapping(bytes32 => bytes32) modelsHash;

    function open(bytes32 id, address seller, uint256 amount, uint256 deadlineMs, uint256 usage, string[] calldata models) external {
        Terms storage t = terms[id];
        (t.taskId, t.taskNonce, t.buyer, t.seller) = (id, keccak256(abi.encode(id)), msg.sender, seller);
        (t.token, t.amount, t.deadlineMs) = (address(this), amount, deadlineMs);

        minUsage[id] = usage;
        if (models.length > 0) modelsHash[id] = keccak256(abi.encode(models));

        announce(t);
    }

    function fund(bytes32 id) external payable {
        require(msg.value == terms[id].amount, "Wrong amount");
        advance(id, 1);
        commitments[id].atMs = block.timestamp * 1000;
    }

    function submitProofBundle(bytes32 id, bytes32 hash, string calldata uri) external {
        if (msg.sender != terms[id].seller) revert OnlySeller();
        if (block.timestamp * 1000 > terms[id].deadlineMs) revert ProofSubmissionWindowClosed();

        advance(id, 2);
        proofs[id] = Filing(hash, uri, block.timestamp * 1000);
    }

    function decide(bytes32 id, bool isPaid, bytes32 reportHash) external {
        require(msg.sender == verifier, "Not the verifier");
        advance(id, 3);

        uint256 nowMs = block.timestamp * 1000;
        endings[id] = isPaid ? Ending(reportHash, nowMs, 0, 4) : Ending(reportHash, 0, nowMs, 5);

        (bool isSent,) = (isPaid ? terms[id].seller : terms[id].buyer).call{value: terms[id].amount}("");
        require(isSent);
    }

    function commit(bytes32 id, bytes32 hash, string calldata uri) internal {
        if (msg.sender != terms[id].seller) revert OnlySeller();

        advance(id, 0);
        commitments[id] = Filing(hash, uri, 0);
    }

    function termsOf(bytes32 id) internal view returns (Terms memory) {
        if (terms[id].buyer == address(0)) revert TaskNotFound();

        return terms[id];
    }

    function announce(Terms storage t) private {
        emit TaskIntentCreated(t.taskId, t.taskNonce, t.buyer, t.seller, t.token, t.amount, t.deadlineMs, 0, "");
    }

    function advance(bytes32 id, uint8 from) private {
        if (endings[id].status != from) revert InvalidTaskState();
        endings[id].status = from + 1;
    }
}

// A struct with no text in it is encoded in line, so these give 17 and 19 fields.

contract SeventeenFields is Escrow {
    struct Task { Terms terms; bytes32 commitmentHash; string commitmentURI; uint256 fundedAtMs; bytes32 proofBundleHash; string proofBundleURI; uint256 proofSubmittedAtMs; Ending ending; }

    function submitCommitment(bytes32 id, bytes32 hash, string calldata uri) external {
        commit(id, hash, uri);
    }

    function getTask(bytes32 id) external view returns (Task memory t) {
        (t.terms, t.ending) = (termsOf(id), endings[id]);
        (t.commitmentHash, t.commitmentURI, t.fundedAtMs) = (commitments[id].hash, commitments[id].uri, commitments[id].atMs);
        (t.proofBundleHash, t.proofBundleURI, t.proofSubmittedAtMs) = (proofs[id].hash, proofs[id].uri, proofs[id].atMs);
    }
}

contract NineteenFields is Escrow {
    struct Task { Terms terms; uint256 requiredMinUsage; bytes32 requiredModelsHash; bytes32 commitmentHash; string commitmentURI; uint256 fundedAtMs; bytes32 proofBundleHash; string proofBundleURI; uint256 proofSubmittedAtMs; Ending ending; }

    function submitCommitment(bytes32 id, bytes32 hash, string calldata uri, uint256 usage, string[] calldata models) external {
        require(usage >= minUsage[id], "Too little usage");
        require(modelsHash[id] == 0 || modelsHash[id] == keccak256(abi.encode(models)), "Other models are wanted");

        commit(id, hash, uri);
    }

    function getTask(bytes32 id) external view returns (Task memory t) {
        (t.terms, t.ending) = (termsOf(id), endings[id]);
        (t.requiredMinUsage, t.requiredModelsHash) = (minUsage[id], modelsHash[id]);
        (t.commitmentHash, t.commitmentURI, t.fundedAtMs) = (commitments[id].hash, commitments[id].uri, commitments[id].atMs);
        (t.proofBundleHash, t.proofBundleURI, t.proofSubmittedAtMs) = (proofs[id].hash, proofs[id].uri, proofs[id].atMs);
    }
}

/// As many fields as the first, with the commitment's hash before the deadline.
contract StaleOrder is Escrow {
    struct Task { bytes32 taskId; bytes32 taskNonce; address buyer; address seller; address token; uint256 amount; bytes32 commitmentHash; uint256 deadlineMs; string commitmentURI; uint256 fundedAtMs; bytes32 proofBundleHash; string proofBundleURI; uint256 proofSubmittedAtMs; Ending ending; }

    function getTask(bytes32 id) external view returns (Task memory t) {
        Terms memory s = termsOf(id);
        (t.taskId, t.taskNonce, t.buyer, t.seller, t.deadlineMs) = (id, s.taskNonce, s.buyer, s.seller, s.deadlineMs);
    }
}

contract Unrelated {
    uint256 public count;
}
