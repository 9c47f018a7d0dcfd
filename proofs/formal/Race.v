(** The recurrence behind K does not depend on the order of its weights. *)

From Gaffke Require Export Lists.

Notation positive_weights := (Forall (fun v => 0 < v)).

Lemma race_step c cs d ds :
  race (c :: cs) (d :: ds) = c / (c + d) * race (c :: cs) ds + d / (c + d) * race cs (d :: ds).
Proof. reflexivity. Qed.

Lemma race_won cs : race cs [] = 1.
Proof. now destruct cs. Qed.

Lemma race_lost d ds : race [] (d :: ds) = 0.
Proof. reflexivity. Qed.

Lemma race_range cs ds : positive_weights cs -> positive_weights ds ->
  0 <= race cs ds <= 1 /\ (cs <> [] -> 0 < race cs ds).
Proof.
  intros H. revert ds. induction H as [|c cs Hc _ IHc]; intros ds Hds.
  - destruct ds; simpl; (split; [lra | easy]).
  - enough (0 < race (c :: cs) ds <= 1) by (split; intros; lra).
    induction Hds as [|d ds Hd Hds IHd]; [simpl; lra|].
    rewrite race_step. destruct (IHc (d :: ds)) as [? _]; [auto|].
    replace (d / (c + d)) with (1 - c / (c + d)) by (field; lra).
    assert (0 < c / (c + d) < 1) by (split; [apply lt_div | apply div_lt]; lra). nra.
Qed.

(** Exactly one side wins. *)
Lemma race_dual cs ds : positive_weights cs -> positive_weights ds -> cs <> [] \/ ds <> [] ->
  race cs ds = 1 - race ds cs.
Proof.
  intros H. revert ds. induction H as [|c cs Hc _ IHc]; intros ds Hds Hsome.
  - destruct ds; [tauto | simpl; lra].
  - clear Hsome. induction Hds as [|d ds Hd Hds IHd]; [simpl; lra|].
    rewrite !race_step, IHd, (IHc (d :: ds)); [field; lra | auto | now right].
Qed.

Lemma race_difference c c' cs ds : 0 < c -> 0 < c' -> positive_weights ds ->
  (c - c') * race (c :: c' :: cs) ds = c * race (c :: cs) ds - c' * race (c' :: cs) ds.
Proof.
  intros Hc Hc'. induction 1 as [|d ds Hd _ IH]; [simpl; lra|].
  rewrite !race_step.
  replace (race (c :: cs) ds) with (((c - c') * race (c :: c' :: cs) ds + c' * race (c' :: cs) ds) / c)
    by (rewrite IH; field; lra).
  field. lra.
Qed.

Lemma race_perm_left cs cs' : Permutation cs cs' -> positive_weights cs ->
  forall ds, positive_weights ds -> race cs ds = race cs' ds.
Proof.
  induction 1 as [|c cs cs' _ IH|c c' cs|cs cs' cs'' H IH _ IH']; intros Hcs ds Hds.
  - easy.
  - inversion_clear Hcs. induction Hds as [|d ds Hd Hds IHd]; [easy|]. rewrite !race_step, IHd, IH; auto.
  - rewrite !Forall_cons_iff in Hcs. destruct Hcs as (Hc' & Hc & _).
    destruct (Req_dec c c') as [->|]; [easy|].
    pose proof (race_difference c c' cs ds Hc Hc' Hds). pose proof (race_difference c' c cs ds Hc' Hc Hds).
    apply Rmult_eq_reg_l with (c - c'); lra.
  - rewrite IH, IH'; auto. now rewrite <- H.
Qed.

Lemma race_perm cs cs' ds ds' : Permutation cs cs' -> Permutation ds ds' ->
  positive_weights cs -> positive_weights ds -> race cs ds = race cs' ds'.
Proof.
  intros Hc Hd Hcs Hds. rewrite (race_perm_left cs cs') by easy. rewrite Hc in Hcs.
  destruct ds as [|d ds]; [now rewrite (Permutation_nil Hd)|].
  assert (ds' <> []) by (intros ->; now apply Permutation_length in Hd).
  rewrite (race_dual cs'), (race_perm_left _ _ Hd), (race_dual cs' ds'); auto; [now rewrite <- Hd | now right].
Qed.

(** The unit of the weights does not matter. *)
Lemma race_scale r cs ds : 0 < r -> positive_weights cs -> positive_weights ds ->
  race (map (Rmult r) cs) (map (Rmult r) ds) = race cs ds.
Proof.
  intros Hr H. revert ds. induction H as [|c cs Hc _ IHc]; intros ds Hds; [now destruct ds|].
  induction Hds as [|d ds Hd Hds IHd]; [easy|].
  rewrite (race_step c), <- IHd, <- IHc by auto. cbn [map]. rewrite race_step. field. split; nra.
Qed.

Lemma positives_positive x : positive_weights (positives x).
Proof. apply Forall_forall. intros v H. apply filter_In in H. destruct H as [_ H]. revert H. now cases. Qed.

Lemma positives_keep v x : 0 < v -> positives (v :: x) = v :: positives x.
Proof. intros. simpl. now rewrite holds_true. Qed.

Lemma positives_drop v x : v <= 0 -> positives (v :: x) = positives x.
Proof. intros. simpl. now rewrite holds_false by lra. Qed.

Lemma positives_none (f : R -> R) x : Forall (fun v => f v <= 0) x -> positives (map f x) = [].
Proof. induction 1; [easy|]. cbn [map]. now rewrite positives_drop. Qed.

#[export] Hint Resolve positives_positive : core.
